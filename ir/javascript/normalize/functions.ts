import type * as ast from "../../../grammar/js/ast.js";
import { literalKey, stringValue, unwrap } from "../../../grammar/js/ast-queries.js";
import { walk } from "../../../grammar/js/walk.js";
import type { LexicalNames } from "../../bind/lexical.js";
import { createBinding, createRoutine, use } from "../core/build.js";
import type * as core from "../core/nodes.js";
import type { Routine } from "../core/source.js";
import { alwaysLeaves } from "../core/walk.js";
import { NOTHING } from "./builder.js";
import { StatementBuilder } from "./statements.js";

function isMarkedInline({ body }: ast.FunctionNode): boolean {
  const first = body.type === "Block" ? body.body[0] : undefined;
  return first?.type === "ExpressionStatement" && stringValue(first.expression) === "inline";
}

function annotationOf(parameter: ast.Expression): ast.TypeMeaning | undefined {
  const target = parameter.type === "Assignment" ? parameter.target : parameter;
  const meaning = target.type === "Typed" ? target.annotation?.meaning : undefined;
  const isOptional = target !== parameter || (target.type === "Typed" && target.mark === "?");
  return meaning && isOptional
    ? { kind: "union", members: [meaning, { kind: "name", name: "undefined", args: [] }] }
    : meaning;
}

/** Whether all that the function does with its children is to write `{children}` between tags. */
function placesChildren(node: ast.FunctionNode, { nameOf }: LexicalNames): boolean {
  const props = node.parameters[0] && unwrap(node.parameters[0]);
  const isPattern = props?.type === "DictionaryLiteral" && props.entries.every(({ key }) => literalKey(key) !== null);
  const holder = isPattern ? props.entries.find(({ key }) => literalKey(key) === "children")?.value : props;
  const name = holder?.type === "Identifier" && nameOf.get(holder);
  if (!name || name.assignments.length > 0) return false;
  const isHolder = (each: ast.Expression): boolean => each.type === "Identifier" && nameOf.get(each) === name;
  const isChildren = (each: ast.Expression): boolean =>
    isPattern ? isHolder(each) : each.type === "Member" && each.property === "children" && isHolder(each.object);
  let explained = 0;
  walk(node, {
    JsxElement({ children }) {
      for (const child of children ?? [])
        if (child.type === "JsxValue" && child.expression && isChildren(child.expression)) explained++;
    },
    Member({ object, property }) {
      if (!isPattern && isHolder(object) && property !== "children") explained++;
    },
  });
  return explained === name.reads;
}

const formOf = (node: ast.FunctionNode): Routine["form"] =>
  node.type === "FunctionDeclaration" ? "function" : node.arrow ? "arrow" : node.method ? "method" : "function";

export abstract class FunctionBuilder extends StatementBuilder {
  /** Whether the file in hand can hold JSX. */
  protected hasJsx = false;

  private parameter(source: ast.Expression): core.Binding {
    const node = unwrap(source);
    const target = node.type === "Spread" ? unwrap(node.operand) : node;
    const own = target.type === "Identifier" ? this.bindingOf(target) : undefined;
    if (own && !own.isMutable && !own.isCaptured && this.pending.delete(own)) return own;
    const given = this.temporary();
    this.bind(target, () => use(given), true);
    return given;
  }

  /** The function in hand, with `work` for its body. */
  protected withBody(routine: Routine, work: () => void): Routine {
    const { routine: outer, open } = this;
    [this.routine, this.open] = [routine, []];
    routine.body = this.collect(work);
    if (!alwaysLeaves(routine.body)) routine.body.push({ kind: "return", at: routine.at, value: NOTHING });
    [this.routine, this.open] = [outer, open];
    return routine;
  }

  protected declareImplicit(node: ast.Node): void {
    const { routine } = this;
    for (const [word, name] of this.names.routineOf.get(node)?.implicit ?? []) {
      const binding = createBinding(routine, routine.at, word);
      binding.isCaptured = name.isCaptured || (word === "this" && routine.form === "derived");
      routine.implicit[word] = binding;
      this.bindings.set(name, binding);
    }
  }

  protected routineOf(node: ast.FunctionNode, form = formOf(node), afterParameters?: () => void): Routine {
    const { parameters, body } = node;
    const variable = this.names.routineOf.get(node)?.name;
    const routine = createRoutine(variable?.name ?? "", node, this.routine, this.isLibrary);
    routine.declared = variable && { at: variable.declaration, reads: variable.reads };
    const plainCount = parameters.findIndex((each) => /^(?:Assignment|Spread)$/.test(unwrap(each).type));
    routine.form = form;
    routine.isGenerator = node.isGenerator === true;
    routine.isAsync = node.isAsync === true;
    routine.ownName = node.name?.name ?? this.names.givenNames.get(node) ?? "";
    routine.length = plainCount < 0 ? parameters.length : plainCount;
    routine.hasRest = parameters.some((each) => unwrap(each).type === "Spread");
    routine.isInline = isMarkedInline(node);
    routine.placesChildren = this.hasJsx && placesChildren(node, this.names);
    routine.annotations = parameters.map(annotationOf);
    return this.withBody(routine, () => {
      for (const name of this.names.namesOf(node)) if (name.kind === "parameter") this.declare(name);
      this.declareImplicit(node);
      routine.parameters = parameters.map((each) => this.parameter(each));
      afterParameters?.();
      if (node.isGenerator) this.suspend(NOTHING, false, true);
      if (body.type === "Block") this.statement(body);
      else this.returnStatement(body as ast.Expression);
    });
  }

  protected closure(node: ast.FunctionNode): core.Operand {
    const own = node.type === "FunctionExpression" && node.name && this.names.nameOf.get(node.name);
    if (!own || own.reads === 0) return this.compute({ name: "closure", routine: this.routineOf(node) }, []);
    // A function's own name is a variable that only it can see.
    const self = this.declare({ ...own, isCaptured: true });
    this.bindings.set(own, self);
    this.initialize(self, this.compute({ name: "closure", routine: this.routineOf(node) }, []));
    return use(self);
  }
}
