/** Single bytes of text, for an engine that spoils part of a character when it joins or encodes one. */
import { isRequestVariable } from "../../../grammar/esi/variables.js";
import { OPAQUE, STRING } from "../../../grammar/types.js";
import { assign, binary, builtin, chain, ifThen, integer, text, variable } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { argumentIndex, hasEffects } from "../../tree/queries.js";
import { mapOperands, mapOwnExpressions, rewriteStatements } from "../../tree/rewrite.js";
import { someOwnExpression, someStatement, walkExpressions } from "../../tree/walk.js";
import type { Fitting } from "./fitting.js";
import { withReplaced } from "./storing.js";
import { Places, type Test } from "./tracing.js";
import { type TypeOf, withTypes } from "./typed.js";

const BASE64 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
/** The second digit of Base64, for each value of a lone byte's last two bits. */
const LAST_BITS = "AQgw";

const isEncoding = (node: ir.Expression): node is ir.Call =>
  node.type === "Call" && node.name === "url_encode" && node.args.length === 1;

function bytesIn(places: Places, typeOf: TypeOf): Test {
  const isOwn = (node: ir.Expression, isByte: Test): boolean => {
    if (node.type === "Call") {
      const length = node.args[2];
      if (node.name === "substr") return length?.type === "Integer" && length.value === 1;
      return /^(?:str|lower|upper)$/.test(node.name) && node.args.some(isByte);
    }
    if (node.type !== "Variable" || !node.key || node.key.type === "Text") return false;
    if (isRequestVariable(node.name) || argumentIndex(node) !== undefined) return false;
    // A fixed index into something unknown is nearly always one of the compiler's own lists.
    return (
      (typeOf({ ...node, key: null, fallback: null }) & (node.key.type === "Integer" ? STRING : STRING | OPAQUE)) !== 0
    );
  };
  return places.trace(isOwn, (sources) => sources.includes(true));
}

/** `replace` is the one built-in that joins bytes as they are. */
function joined(left: ir.Expression, right: ir.Expression, typeOf: TypeOf): ir.Expression {
  const [first, second] = [left, right].map((side) => (typeOf(side) === STRING ? side : builtin(side, "str", side)));
  const withSecond = builtin(left, "replace", text(left, "ab"), text(left, "b"), second);
  return builtin(left, "replace", withSecond, text(left, "a"), first, integer(left, 1));
}

/** Adds what the analysis does not know of a function's variables: one that starts as text and is only added to stays text. */
function knowingText(places: Places, typeOf: TypeOf): TypeOf {
  const texts = new Set<string | undefined>();
  for (const [place, sources] of places.sources) {
    const addsToItself = (source: ir.Expression): boolean =>
      source.type === "Binary" && source.operator === "+" && source.operands.some((each) => places.of(each) === place);
    const starts = sources.filter((source) => !source || !addsToItself(source));
    if (starts.length > 0 && starts.every((source) => source && typeOf(source) === STRING)) texts.add(place);
  }
  const isText = (node: ir.Expression): boolean =>
    node.type === "Binary" && node.operator === "+" ? node.operands.some(isText) : texts.has(places.of(node));
  return (node) => (node.type === "Binary" && isText(node) ? STRING : typeOf(node));
}

function withExactSums(body: ir.Statement[], known: TypeOf): ir.Statement[] {
  const places = new Places(body);
  const [isByte, typeOf] = [bytesIn(places, known), knowingText(places, known)];
  const fit = (written: ir.Expression): ir.Expression => {
    if (written.type !== "Binary" || written.operator !== "+" || !written.operands.some(isByte))
      return mapOperands(written, fit);
    // Its right side is worked out first.
    const mayBeSwapped = (left: ir.Expression, right: ir.Expression): boolean =>
      (!hasEffects(left) && !hasEffects(right)) || [left, right].some(({ type }) => type === "Text");
    return written.operands.map(fit).reduce((left, right) => {
      const sum = binary(left, "+", right);
      return typeOf(sum) === STRING && mayBeSwapped(left, right) ? joined(left, right, typeOf) : sum;
    });
  };
  return rewriteStatements(body, (node) => mapOwnExpressions(node, fit));
}

/** Base64 takes a byte as it is, and its digits give those of hexadecimal. */
function encoding(
  node: ir.Expression,
  value: ir.Expression,
  statements: ir.Statement[],
  fitting: Fitting,
): ir.Expression {
  const [result, high] = [fitting.temporary("encoded"), fitting.temporary("bits")];
  const [read, four] = [variable(node, result), integer(node, 4)];
  const at = (subject: ir.Expression, index: ir.Expression): ir.Expression =>
    builtin(node, "substr", subject, index, integer(node, 1));
  const digit = (index: number, among: string): ir.Expression =>
    builtin(node, "index", text(node, among), at(builtin(node, "base64_encode", read), integer(node, index)));
  const hex = (index: ir.Expression): ir.Expression => at(text(node, "0123456789ABCDEF"), index);
  const low = binary(binary(binary(variable(node, high), "%", four), "*", four), "+", digit(1, LAST_BITS));
  const isHighByte = binary(
    binary(builtin(node, "len", read), "==", integer(node, 1)),
    "&&",
    binary(read, ">", text(node, "~")),
  );
  statements.push(
    assign(node, result, builtin(node, "str", value)),
    ifThen(
      isHighByte,
      [
        assign(node, high, digit(0, BASE64)),
        assign(
          node,
          result,
          chain(node, "+", [text(node, "%"), hex(binary(variable(node, high), "/", four)), hex(low)]),
        ),
      ],
      [assign(node, result, builtin(node, "url_encode", read))],
    ),
  );
  return read;
}

function withExactEncoding(body: ir.Statement[], typeOf: TypeOf, fitting: Fitting): ir.Statement[] {
  const isByte = bytesIn(new Places(body), typeOf);
  const ofBytes = new Set<ir.Expression>();
  walkExpressions(body, (node) => isEncoding(node) && isByte(node.args[0]) && ofBytes.add(node));
  return withReplaced(body, fitting, "`url_encode`", {
    applies: (node) => ofBytes.has(node),
    replace: (node, [value], statements) => encoding(node, value, statements, fitting),
  });
}

export function withExactBytes(body: ir.Statement[], fitting: Fitting): ir.Statement[] {
  const mayCut = (node: ir.Expression): boolean =>
    node.type === "Variable"
      ? node.key !== null && node.key.type !== "Text"
      : node.type === "Call" && node.name === "substr";
  if (!someStatement(body, (node) => someOwnExpression(node, mayCut))) return body;
  return withTypes(body, fitting, (typed, typeOf) => withExactEncoding(withExactSums(typed, typeOf), typeOf, fitting));
}
