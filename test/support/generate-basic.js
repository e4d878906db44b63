// Programs for the engines that have no variables. Whether one builds is for the compiler to say.
import fc from "fast-check";

const HOSTILE = [
  ...[
    "a",
    "b c",
    " ",
    "\n",
    "é",
    "日本",
    "0",
    "$",
    "$5",
    "\\",
    "\\$",
    "$(",
    "$(HTTP_HOST)",
    "$lower(",
    "(",
    ")",
    "|",
    "{",
  ],
  ...["'", '"', "&", "&amp;", "<b>", "</b>", "<br/>", "<", ">", "/>", "-", "--", "-->", "<!-- c -->", "<!--", "]]>"],
  ...["<![CDATA[x]]>", '<a href="', '">', "esi:", "<esi", "</esi:when>", '<esi:include src="/ok"/>', "<!--esi "],
];
const COMPARED = [
  "hi",
  "a",
  "b",
  "",
  "0",
  "3",
  "03",
  "10",
  "1.5",
  "a b",
  "a==b",
  "<",
  "it's",
  "nan",
  "é",
  "v",
  "$(x)",
  "a\\",
];
const LOOKUPS = [
  ...["s", "n", "z", "e", "u", "t", "p"].map((key) => `QUERY_STRING.${key}`),
  ...["HTTP_COOKIE.c", "HTTP_COOKIE['d-e']", "HTTP_REFERER", "HTTP_HOST", "QUERY_STRING"],
];
const PATHS = [
  "/ok",
  "/ok?a=1&b=",
  "/ok?&amp;x=",
  "/ok?p=$5\\",
  "/ok/a b?<>\"'",
  "/missing",
  "/broken?",
  "/nested?s=",
  "/empty",
  "ok",
];

const quoted = (value) => JSON.stringify(value);
const oneOf = (values) => fc.constantFrom(...values);
const weighted = (depthIdentifier, ...choices) =>
  fc.oneof({ maxDepth: 3, depthIdentifier }, ...choices.map(([weight, arbitrary]) => ({ weight, arbitrary })));
const from = (parts, spell) => fc.tuple(...parts).map((values) => spell(...values));

const PRELUDE = `let x = 'x'; let y = ''; let count = 0; const list = ['p']; const table = { a: 'A', hi: 'H' };
function wrap(text) { return '[' + text + ']'; }
function pick(text, other) { if (text == 'hi') return other; return text + '.'; }
function sum(n) { return n < 1 ? 0 : n + sum(n - 1); }
`;

/** Without `readsRequest`, constants stand where lookups would. */
export function basicPrograms({ readsRequest, hasTry }) {
  const text = fc.array(oneOf(HOSTILE), { minLength: 1, maxLength: 3 }).map((pieces) => quoted(pieces.join("")));
  const lookup = oneOf(readsRequest ? LOOKUPS : ["'hi'", "'a'", "x"]);
  const operator = oneOf(["==", "==", "!=", "===", "!==", "<", "<=", ">", ">="]);
  const { block } = fc.letrec((tie) => ({
    value: weighted(
      "value",
      [5, text],
      [5, lookup],
      [3, oneOf(["x", "y", "str(count)", "list.join('-')", "str(len(list))", "table.a", "str(sum(3))", "upper('q')"])],
      [2, from([lookup, oneOf(["??", "||"]), tie("value")], (left, sign, right) => `(${left} ${sign} ${right})`)],
      [2, from([tie("value"), tie("value")], (left, right) => `(${left} + ${right})`)],
      [1, from([tie("value"), tie("value")], (left, right) => `\`\${${left}}:\${${right}}\``)],
      [2, from([tie("test"), tie("value"), tie("value")], (test, yes, no) => `(${test} ? ${yes} : ${no})`)],
      [1, from([tie("value")], (value) => `wrap(${value})`)],
      [1, from([lookup, tie("value")], (first, second) => `pick(${first}, ${second})`)],
      [1, from([lookup], (key) => `(table[${key}] ?? 'none')`)],
    ),
    test: weighted(
      "test",
      [6, from([lookup, operator, oneOf([...COMPARED.map(quoted), 0, 3, 10, -1])], (...parts) => parts.join(" "))],
      [3, lookup],
      [1, from([lookup, operator, lookup], (...parts) => parts.join(" "))],
      [1, oneOf(["x == 'x'", "y", "count > 1", "wrap(x) == '[hi]'"])],
      [1, from([lookup], (value) => `exists(${value})`)],
      [2, from([tie("test")], (test) => `!(${test})`)],
      [3, from([tie("test"), oneOf(["&&", "||"]), tie("test")], (...parts) => `(${parts.join(" ")})`)],
    ),
    include: from(
      [
        oneOf(PATHS),
        oneOf([
          "",
          "",
          ` + ${readsRequest ? "QUERY_STRING.s" : "x"}`,
          " + count",
          ` + ${readsRequest ? "HTTP_COOKIE.c" : "y"}`,
        ]),
        oneOf(["", "", "", ", onError='continue'", ", dca='esi'", ", alt='/ok?alt'"]),
      ],
      (path, more, options) => `include(${quoted(path)}${more}${options});`,
    ),
    statement: weighted(
      "statement",
      [8, from([tie("value")], (value) => `print(${value});`)],
      [4, tie("include")],
      [3, from([oneOf(["x =", "y =", "y +=", "table.a ="]), tie("value")], (target, value) => `${target} ${value};`)],
      [1, from([tie("value")], (value) => `list.push(${value}); count++;`)],
      [2, from([tie("test"), tie("block")], (test, body) => `if (${test}) ${body}`)],
      [3, from([tie("test"), tie("block"), tie("block")], (test, yes, no) => `if (${test}) ${yes} else ${no}`)],
      [
        hasTry ? 3 : 1,
        from(
          [tie("block"), tie("include"), tie("block")],
          (body, last, handler) => `try { ${body} ${last} } catch ${handler}`,
        ),
      ],
      [
        1,
        from(
          [tie("test"), oneOf(["break", "continue"]), tie("block")],
          (test, jump, body) => `for (const item of ['a', 'b']) { print(item); if (${test}) ${jump}; ${body} }`,
        ),
      ],
      [1, from([tie("block")], (body) => `for (let i = 0; i < 2; i++) { print(i); ${body} }`)],
      [
        1,
        from(
          [lookup, tie("block"), tie("block")],
          (value, first, other) => `switch (${value}) { case 'a': case 'hi': ${first} break; default: ${other} }`,
        ),
      ],
      [1, from([tie("block")], (body) => `esi.hidden(() => ${body});`)],
      [1, from([oneOf(["remove", "text"]), text], (tag, content) => `esi.${tag}(${content});`)],
    ),
    block: fc.array(tie("statement"), { minLength: 1, maxLength: 2 }).map((body) => `{ ${body.join(" ")} }`),
  }));
  return fc.record({
    source: fc.array(block, { minLength: 1, maxLength: 3 }).map((blocks) => PRELUDE + blocks.join("\n")),
    level: oneOf([0, 7, 8, 9]),
    banner: fc.boolean(),
  });
}

/** Akamai's response to these is known. */
export const PLAIN_REQUESTS = [
  { url: "/page?s=hi&n=3&z=0&e=&t=b&p=a%20b", headers: { cookie: "c=v; d-e=a", referer: "http://localhost/from" } },
  { url: "/page?s=a&n=10&z=b&e=hi&u=x&t=0&p=$(HTTP_HOST)", headers: { cookie: "d-e=hi; c=3", referer: "b" } },
  { url: "/page", headers: {} },
];

/** These show how an engine itself reads a request. */
export const ODD_REQUESTS = [
  { url: "/page?s=1.50&n=nan&z=0x3&t=a&t=b&t=&e&u=1e1&p=-inf", headers: { cookie: 'c=a; c="q r"; d-e=""' } },
];

const NESTED = '<i><esi:include src="/ok?inner"/></i>';

/** What the origin answers, unless it has a file. */
export function fragmentAt({ pathname, search }) {
  if (pathname.startsWith("/missing")) return { status: 404, body: "not found" };
  if (pathname.startsWith("/broken")) return { status: 500, body: "broken" };
  if (pathname.startsWith("/empty")) return { status: 200, body: "" };
  return { status: 200, body: pathname.startsWith("/nested") ? NESTED : `(${pathname}${search})` };
}
