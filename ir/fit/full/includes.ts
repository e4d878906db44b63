/** Includes, for an engine that makes other requests of them than Akamai does, or handles their failure otherwise. */
import { ABSOLUTE_SRC } from "../../../grammar/esi/targets/full-quirks.js";
import type { Span } from "../../../grammar/source/span.js";
import { assign, binary, builtin, choose, integer, text, unary, variable, when } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { isEvaluatedAttribute, isMisreadAttribute } from "../../tree/parsed-attributes.js";
import { fetchAttribute, isLiteral } from "../../tree/queries.js";
import { rewriteStatements } from "../../tree/rewrite.js";
import { constantText, normalizeTemplate, templateAsSum } from "../../tree/template.js";
import type { Fitting } from "./fitting.js";
import { Places, type Test } from "./tracing.js";

const isUrl = (name: string): boolean => name === "src" || name === "alt";

const mapValues = (
  attributes: ir.Attribute[],
  map: (value: ir.Template, name: string) => ir.Template,
): ir.Attribute[] => attributes.map(({ name, value }) => ({ name, value: map(value, name) }));

const rewriteFetches = (
  body: ir.Statement[],
  rewrite: (node: ir.Fetch) => ir.Statement | ir.Statement[],
): ir.Statement[] => rewriteStatements(body, (node) => (node.type === "Fetch" ? rewrite(node) : node));

const pathOf = (at: Span): ir.Expression => variable(at, "REQUEST_PATH");

function folderOf(at: Span): ir.Expression {
  const end = binary(builtin(at, "rindex", pathOf(at), text(at, "/")), "+", integer(at, 1));
  return builtin(at, "substr", pathOf(at), integer(at, 0), end);
}

function startsAbsolute(node: ir.Expression, isAbsolute: Test): boolean {
  if (node.type === "Text") return ABSOLUTE_SRC.test(node.value) && !node.value.startsWith("//");
  if (node.type === "Binary") return node.operator === "+" && isAbsolute(node.operands[0]);
  return node.type === "Variable" && node.name === "REQUEST_PATH" && !node.key;
}

/** Resolves a relative URL against the page's. Where it takes the request to tell, `statements` gets a test. */
function absolute(url: ir.Template, isAbsolute: Test, statements: ir.Statement[], fitting: Fitting): ir.Template {
  const [first] = url;
  if (!first || isAbsolute(first)) return url;
  if (first.type === "Text" && (url.length === 1 || /[/?]/.test(first.value))) {
    const start = first.value.trimStart();
    // `judge` refuses `//`, since a page is not told its scheme.
    const base = ABSOLUTE_SRC.test(start) ? [] : [start.startsWith("?") ? pathOf(first) : folderOf(first)];
    return [...base, text(first, start), ...url.slice(1)];
  }
  const read = variable(first, fitting.temporary("url"));
  const after = (base: ir.Expression): ir.Statement[] => [assign(first, read.name, binary(base, "+", read))];
  const startsWith = (pattern: string): ir.Expression => binary(read, "matches", text(first, `^(?:${pattern})`));
  statements.push(
    assign(first, read.name, templateAsSum(first, url)),
    choose(first, [
      when(first, startsWith("[?]"), after(pathOf(first))),
      when(first, unary(first, "!", startsWith("$|/|[A-Za-z][0-9A-Za-z+.-]*:")), after(folderOf(first))),
    ]),
  );
  return [read];
}

export function withAbsoluteUrls(body: ir.Statement[], fitting: Fitting): ir.Statement[] {
  const { pinned, writesAll, raw } = fitting.boundary;
  const isOwn = (place: string): boolean => !writesAll && !pinned.has(place) && !raw.has(place);
  const isAbsolute = new Places(body).trace(
    startsAbsolute,
    (sources, place) => isOwn(place) && !sources.includes(false),
  );
  return rewriteFetches(body, (node) => {
    const statements: ir.Statement[] = [];
    const attributes = mapValues(node.attributes, (value, name) =>
      isUrl(name) ? absolute(normalizeTemplate(value), isAbsolute, statements, fitting) : value,
    );
    return [...statements, { ...node, attributes }];
  });
}

const holdsNoAmpersand = (node: ir.Expression): boolean =>
  node.type === "Integer" ||
  (node.type === "Call" && /^(?:url_encode|int|len|rand|time|digest_md5_hex)$/.test(node.name)) ||
  (node.type === "Variable" &&
    node.name === "QUERY_STRING" &&
    node.key !== null &&
    (!node.fallback || (isLiteral(node.fallback) && !`${node.fallback.value}`.includes("&"))));

/** An `&` is escaped if an entity follows it, or if one may once a value has been put in. */
const withEntitiesKept = (url: ir.Template): ir.Template =>
  url.map((part, at) => {
    if (part.type !== "Text") return holdsNoAmpersand(part) ? part : builtin(part, "html_encode", part);
    return text(part, part.value.replace(at < url.length - 1 ? /&(?=#?\w*(?:;|$))/g : /&(?=#?\w+;)/g, "&amp;"));
  });

const encodedParam = (value: ir.Template): ir.Template =>
  value.map((part) =>
    part.type === "Text"
      ? text(part, encodeURIComponent(part.value.replace(/\p{Cs}/gu, "\ufffd")))
      : builtin(part, "url_encode", part),
  );

const asOneCall = (at: Span, value: ir.Template): ir.Template =>
  isMisreadAttribute(value) ? [builtin(at, "str", templateAsSum(at, value))] : value;

export const withPlainAttributes = (body: ir.Statement[], fitting: Fitting): ir.Statement[] =>
  rewriteFetches(body, (node) => {
    const guarded = (value: ir.Template): ir.Template =>
      fitting.has("parsed-attributes") ? asOneCall(node, value) : value;
    const attributes = mapValues(node.attributes, (value, name) => {
      if (isEvaluatedAttribute(name))
        return guarded(isUrl(name) && fitting.has("url-entities") ? withEntitiesKept(normalizeTemplate(value)) : value);
      if (fitting.has("parsed-attributes") && constantText(value) === undefined)
        fitting.refuse(
          node,
          `substitutes nothing in \`${name}\``,
          "Write an include for each value, and choose between them.",
        );
      return value;
    });
    return {
      ...node,
      attributes,
      params: mapValues(node.params, (value) => guarded(fitting.has("raw-params") ? encodedParam(value) : value)),
    };
  });

/** A `try` does what `alt` and `onerror` are meant to. */
export const withTryForFailures = (body: ir.Statement[], fitting: Fitting): ir.Statement[] =>
  rewriteFetches(body, (node) => {
    const alt = fetchAttribute(node, "alt");
    const goesOn = constantText(fetchAttribute(node, "onerror") ?? []) === "continue";
    const isMisread = (alt && fitting.has("unchecked-alt")) || (goesOn && fitting.has("failure-comment"));
    if (node.tag !== "include" || !isMisread) return node;
    const others = node.attributes.filter(({ name }) => !isUrl(name) && name !== "onerror");
    const include = (value: ir.Template): ir.Fetch => ({ ...node, attributes: [{ name: "src", value }, ...others] });
    const trying = (attempt: ir.Statement, except: ir.Statement[] | null): ir.Try => ({
      type: "Try",
      start: node.start,
      end: node.end,
      attempts: [[attempt]],
      except,
    });
    const last = (value: ir.Template): ir.Statement => (goesOn ? trying(include(value), null) : include(value));
    const src = fetchAttribute(node, "src") ?? [];
    return alt ? trying(include(src), [last(alt)]) : last(src);
  });
