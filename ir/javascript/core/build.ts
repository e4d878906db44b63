/** Constructors for the core. */

import type { Span } from "../../../grammar/source/span.js";
import { constantOf, isLongText, isSingle, type Primitive, typeOfConstant } from "./constants.js";
import type * as core from "./nodes.js";
import type * as source from "./source.js";
import { NEVER, type Type } from "./types.js";

export const createBinding = (owner: core.Owner, at: Span, name = "", type: Type = NEVER): core.Binding => ({
  name,
  at,
  owner,
  isMutable: false,
  isCaptured: false,
  type,
});

export const use = (binding: core.Binding, type: Type = binding.type): core.Operand => ({
  binding,
  value: undefined,
  type,
});

/** A constant before inference. */
export const literal = (value: Primitive): core.Operand => ({ binding: undefined, value, type: NEVER });

/** The value of a type that has only one. */
const soleValue = (type: Type): core.Operand => ({ binding: undefined, value: constantOf(type)?.[0], type });

export const typedLiteral = (value: Primitive): core.Operand => soleValue(typeOfConstant(value));

export const compute = <Operation>(
  at: Span,
  target: core.Binding | undefined,
  operation: Operation,
  operands: core.Operand[],
): core.Compute<Operation> => ({ kind: "compute", at, target, operation, operands });

export const truthy = (value: core.Operand): core.Test<never> => ({ kind: "truthy", value });

export const negation = <Operation>(test: core.Test<Operation>): core.Test<Operation> =>
  test.kind === "not" ? test.test : { kind: "not", test };

export const after = <Operation>(
  body: core.Statement<Operation>[],
  test: core.Test<Operation>,
): core.Test<Operation> =>
  body.length === 0
    ? test
    : test.kind === "after"
      ? { ...test, body: body.concat(test.body) }
      : { kind: "after", body, test };

export const combined = <Operation>(kind: "all" | "any", tests: core.Test<Operation>[]): core.Test<Operation> =>
  tests.length === 1 ? tests[0] : { kind, tests };

export const ifElse = <Operation>(
  at: Span,
  test: core.Test<Operation>,
  body: core.Statement<Operation>[],
  otherwise: core.Statement<Operation>[] = [],
): core.If<Operation> => ({ kind: "if", at, arms: [{ test, body }], otherwise });

export const breakTo = (at: Span, label: core.Label): core.Break => ({ kind: "break", at, label });

/** An operand of the typed core. One that has a single value needs no binding, unless that is a long text. */
export const operandOf = ({ binding, type }: Pick<core.Operand, "binding" | "type">): core.Operand =>
  binding && (!isSingle(type) || isLongText(type)) ? use(binding, type) : soleValue(type);

export function createRoutine(
  name: string,
  at: Span,
  parent: source.Routine | undefined,
  isLibrary: boolean,
): source.Routine {
  return {
    ...{ name, at, parent, isLibrary, parameters: [], body: [], free: new Set(), annotations: [] },
    ...{ hasRest: false, declared: undefined, isInline: false, callsPrint: false, placesChildren: false },
    ...{ form: "arrow", isGenerator: false, isAsync: false, ownName: "", length: 0, implicit: {}, hasCopies: false },
  };
}
