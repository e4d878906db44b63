/** Which parts of a value are made on the spot, so that nothing else holds them yet. */
import type * as ast from "../../../grammar/js/ast.js";
import { calleeName, literalKey, ungroup } from "../../../grammar/js/ast-queries.js";
import type { FunctionInfo, Scopes } from "../../bind/model.js";
import { choicesOf } from "../../bind/origins.js";
import { isWhole, type Path, type Share } from "../../bind/sharing.js";
import type { Summaries } from "./summaries.js";

const NEW_LIST_METHODS = ["map", "filter", "slice", "split"];

export class NewValues {
  private readonly returnsNew = new Map<FunctionInfo, boolean>();

  constructor(
    private readonly scopes: Scopes,
    private readonly summaries: Summaries,
  ) {}

  /** The parts of a value that something else may hold. */
  sharedParts(value: ast.Expression, path: Path = []): Share[] {
    const node = ungroup(value);
    const items = { path: [...path, null], at: node };
    switch (node.type) {
      case "ListLiteral": {
        const hasRange = node.items.some(({ type }) => type === "Range");
        return node.items.flatMap((item, at) => this.sharedParts(item, [...path, hasRange ? null : String(at)]));
      }
      case "DictionaryLiteral":
        return node.entries.flatMap((entry) => this.sharedParts(entry.value, [...path, literalKey(entry.key)]));
      case "Conditional":
      case "Binary":
        return choicesOf(node)?.flatMap((choice) => this.sharedParts(choice, path)) ?? [items];
      case "Call":
        return this.makesNewList(node) ? [items] : [{ path, at: node }];
      case "Identifier":
      case "Member":
      case "Index":
      case "Assignment":
      case "Sequence":
        return [{ path, at: node }];
      default:
        return [];
    }
  }

  private makesNewList(node: ast.Call): boolean {
    const { callee } = node;
    const info = callee.type === "Identifier" && this.scopes.functionOf.get(callee);
    if (!info)
      return (
        /^(string_split|digest_md5|Object\..*)$/.test(calleeName(node) ?? "") ||
        (callee.type === "Member" && NEW_LIST_METHODS.includes(callee.property))
      );
    return info.definitions.every((definition) => this.givesNewList(definition));
  }

  private givesNewList(info: FunctionInfo): boolean {
    if (!this.returnsNew.has(info)) {
      this.returnsNew.set(info, true);
      this.returnsNew.set(
        info,
        info.results.every((result) => this.isOwnResult(info, ungroup(result))),
      );
    }
    return this.returnsNew.get(info) === true;
  }

  /** A result is new if it is made on the spot, or is a local that is only ever given new values and never handed on. */
  private isOwnResult(info: FunctionInfo, result: ast.Expression): boolean {
    const isNew = (value: ast.Expression | null): boolean =>
      value !== null && this.sharedParts(value).every(({ path }) => path.length > 0);
    if (result.type !== "Identifier") return isNew(result);
    const binding = this.scopes.variableOf.get(result);
    if (binding?.scope.owner !== info || this.summaries.of({ info, binding, countsResult: false }).some(isWhole))
      return false;
    return binding.writes.every(
      ({ by, target }) =>
        by.type === "Call" ||
        ((by.type === "Declarator" || by.type === "Assignment") &&
          by.target === target &&
          (isNew(by.value) || (by.type === "Assignment" && by.operator === "+="))),
    );
  }
}
