import type * as ast from "../../../grammar/js/ast.js";
import { isAnonymous, keyOfLookup, literalKey, unwrap } from "../../../grammar/js/ast-queries.js";
import { someNode } from "../../../grammar/js/walk.js";
import { breakTo, ifElse, literal, truthy } from "../core/build.js";
import type * as core from "../core/nodes.js";
import type { Role } from "../core/source.js";
import { NOTHING } from "./builder.js";
import { OperatorBuilder } from "./operators.js";

type Lookup = ast.Member | ast.Index;
export type Link = Lookup | ast.Call;
/** Leaves a chain at a `?.`. */
type Skip = (() => void) | undefined;

function innerLink(node: Link): ast.Expression {
  let inner = node.type === "Call" ? node.callee : node.object;
  while (inner.type === "Cast" && inner.operator === "!") inner = inner.expression;
  return inner;
}

export const isLookup = (node: ast.Expression): node is Lookup => node.type === "Member" || node.type === "Index";

const isNewTarget = ({ object }: Lookup): boolean => object.type === "Identifier" && object.name === "new";
const isLink = (node: ast.Expression): node is Link => isLookup(node) || node.type === "Call";

export const hasOptional = (node: ast.Expression): boolean =>
  isLink(node) && (node.optional === true || hasOptional(innerLink(node)));

/** As JavaScript's messages have it. */
function dottedName(node: ast.Expression): string | undefined {
  if (node.type === "Identifier") return node.name;
  const object = node.type === "Member" && !node.optional && !node.isPrivate && dottedName(node.object);
  return object && node.type === "Member" ? `${object}.${node.property}` : undefined;
}

/** The index of the last of these that may change a list or an object, or -1. */
const lastChanging = (nodes: readonly ast.Node[]): number =>
  nodes.findLastIndex((node) =>
    someNode(node, ({ type }) => /^(?:Call|New|Assignment|Update|JsxElement|Yield)$/.test(type)),
  );

function roleOf({ accessor, key, value, style }: ast.Entry): Role | undefined {
  if (value.type === "FunctionExpression" && value.method) return accessor ?? "method";
  if ((style === "word" || style === "literal") && literalKey(key) === "__proto__") return "prototype";
  return isAnonymous(value) ? "named" : undefined;
}

/** Lookups and calls, and the lists and objects that are written out. */
export abstract class ChainBuilder extends OperatorBuilder {
  /** The operands for some items or arguments, after those of `before`. */
  private items(
    nodes: readonly ast.Expression[],
    before: (() => core.Operand)[] = [],
  ): { operands: core.Operand[]; spreads: number[] } {
    const spreads = nodes.flatMap(({ type }, at) => (type === "Spread" ? at : []));
    const changing = spreads.length > 0 ? lastChanging(nodes) : -1;
    const steps = nodes.map((node, at) => (): core.Operand => {
      if (node.type !== "Spread") return node.type === "Hole" ? NOTHING : this.value(node);
      const value = this.value(node.operand);
      return at < changing
        ? this.on(node, () => this.compute({ name: "list", spreads: [0], holes: [] }, [value]))
        : value;
    });
    return { operands: this.inOrder([...before, ...steps]), spreads };
  }

  protected list({ items }: ast.ListLiteral): core.Operand {
    const { operands, spreads } = this.items(items);
    const holes = items.flatMap(({ type }, at) => (type === "Hole" ? at : []));
    return this.compute({ name: "list", spreads, holes }, operands);
  }

  /** An entry without a key is a spread. */
  protected record(
    entries: readonly { key?: () => core.Operand; value(): core.Operand; node: ast.Node; role?: Role }[],
  ): core.Operand {
    const spreads = entries.flatMap(({ key }, at) => (key ? [] : at));
    const changing = spreads.length > 0 ? lastChanging(entries.map(({ node }) => node)) : -1;
    const copied = (value: core.Operand): core.Operand =>
      this.compute({ name: "object", spreads: [0], keyPlaces: [this.at] }, [NOTHING, value]);
    const steps = entries.flatMap(({ key, value }, at) => [
      key ?? (() => NOTHING),
      !key && at < changing ? () => copied(value()) : value,
    ]);
    const keyPlaces = entries.map(({ node }) => (node.type === "Entry" && node.style !== "spread" ? node.key : node));
    const roles = entries.some(({ role }) => role) ? entries.map(({ role }) => role) : undefined;
    return this.compute({ name: "object", spreads, keyPlaces, roles }, this.inOrder(steps));
  }

  protected key(node: ast.Expression): core.Operand {
    if (node.type === "PrivateName") return this.value(node);
    const known = literalKey(node);
    return known === null ? this.compute({ name: "toPrimitive" }, [this.value(node)]) : literal(known);
  }

  protected object({ entries }: ast.DictionaryLiteral): core.Operand {
    return this.record(
      entries.map((node) => {
        const { key, value } = node;
        return value.type === "Spread"
          ? { node, value: () => this.value(value.operand) }
          : { node, key: () => this.key(key), value: () => this.value(value), role: roleOf(node) };
      }),
    );
  }

  protected construction({ callee, args }: ast.New): core.Operand {
    const { operands, spreads } = this.items(args, [() => this.value(callee)]);
    return this.compute({ name: "construct", spreads }, operands);
  }

  private unlessNullish(value: core.Operand, skip: Skip): core.Operand {
    const test = this.tried(() => truthy(this.compute({ name: "isNullish" }, [value])));
    this.emit(ifElse(this.at, test, this.collect(skip as () => void)));
    return value;
  }

  private inner(node: ast.Expression, skip: Skip): core.Operand {
    return skip && isLink(node) ? this.on(node, () => this.follow(node, skip)) : this.value(node);
  }

  /** The steps that give the object and the key of a lookup. */
  protected lookupParts(node: Lookup, skip?: Skip, isCalled = false): (() => core.Operand)[] {
    const object = (): core.Operand => {
      const value = this.inner(innerLink(node), skip);
      if (!node.optional) return value;
      return this.unlessNullish(
        this.compute({ name: "tested", key: keyOfLookup(node) ?? "", isCalled }, [value]),
        skip,
      );
    };
    return [
      object,
      () =>
        node.type === "Index"
          ? this.value(node.index)
          : node.isPrivate
            ? this.hidden(node, "#")
            : literal(node.property),
    ];
  }

  /** Sets the properties that the constructor in hand has as parameters. */
  protected abstract setParameterProperties(self: core.Binding): void;

  private superCall({ callee, args }: ast.Call): core.Operand {
    const self = this.hidden(callee, "this").binding as core.Binding;
    const { operands, spreads } = this.items(args, [
      () => this.hidden(callee, "super"),
      () => this.hidden(callee, "new"),
    ]);
    const result = this.compute({ name: "superCall", spreads, self }, operands);
    this.setParameterProperties(self);
    return result;
  }

  /** `first` gives an argument before those that are written. */
  protected call(node: ast.Call, skip: Skip, use: core.Use, first: (() => core.Operand)[] = []): core.Operand {
    const callee = skip && node.callee.type !== "Group" ? innerLink(node) : unwrap(node.callee);
    if (callee.type === "Identifier" && callee.name === "super") return this.superCall(node);
    let [target, receiver] = [NOTHING, NOTHING];
    if (isLookup(callee) && hasOptional(callee) && (!skip || node.callee.type === "Group")) {
      // In `(a?.b)()` the chain ends at the bracket, and `a` is the receiver all the same.
      const holder = this.variable();
      this.perform({ name: "initialize" }, [NOTHING], holder);
      receiver = { ...NOTHING, binding: holder };
      target = this.optional(NOTHING, (inner) => {
        const parts = this.inOrder(this.lookupParts(callee, inner));
        this.perform({ name: "copy" }, [parts[0]], holder);
        return this.compute({ name: "get" }, parts);
      });
    } else if (isLookup(callee) && !isNewTarget(callee)) {
      const parts = this.inOrder(this.lookupParts(callee, skip, true));
      const isOnLiteral = unwrap(callee.object).type === "RegexLiteral";
      receiver = parts[0];
      target = this.compute({ name: "method", isOptional: node.optional === true, isOnLiteral }, parts);
    } else target = this.inner(callee, skip);
    if (node.optional) this.unlessNullish(target, skip);
    const { operands, spreads } = this.items(node.args, [() => target, () => receiver, ...first]);
    return this.compute({ name: "call", spreads, written: dottedName(callee), use }, operands);
  }

  private follow(node: Link, skip: Skip, use?: core.Use): core.Operand {
    if (node.type === "Call") return this.call(node, skip, use);
    if (isNewTarget(node)) return this.value(node.object);
    return this.compute({ name: "get" }, this.inOrder(this.lookupParts(node, skip)));
  }

  /** What `work` gives, or `skipped` if it leaves at a `?.`. */
  private optional(skipped: core.Operand, work: (skip: Skip) => core.Operand): core.Operand {
    return this.joined((deliver) =>
      this.labelled((end) =>
        deliver(
          work(() => {
            deliver(skipped);
            this.emit(breakTo(this.at, end()));
          }),
        ),
      ),
    );
  }

  protected chain(node: Link, use?: core.Use): core.Operand {
    return hasOptional(node)
      ? this.optional(NOTHING, (skip) => this.follow(node, skip))
      : this.follow(node, undefined, use);
  }

  protected deletion(node: Lookup): core.Operand {
    const remove = (skip: Skip): core.Operand =>
      this.compute({ name: "delete" }, this.inOrder(this.lookupParts(node, skip)));
    return hasOptional(node) ? this.optional(literal(true), remove) : remove(undefined);
  }
}
