// React's server renderer gives the expected page. Both are compared as a browser reads them.
import { runInNewContext } from "node:vm";
import { transformSync } from "esbuild";
import { parseFragment, serialize } from "parse5";
import { createElement, Fragment } from "react";
import { renderToStaticMarkup } from "react-dom/server";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { compile, format, parse, run, walk } from "../../index.ts";
import { RIVAL_TARGETS } from "../support/dialect.js";

const HEAD = "const s = decodeURIComponent(QUERY_STRING.s ?? ''), n = s.length, z = n - n, gone = QUERY_STRING.gone;\n";
const filename = "page.jsx";
const VALUES = ["plain", `"'><img src=a onerror=f()>&amp;$(HTTP_HOST)\\`];

function byReact(source, value) {
  let page = "";
  const { code } = transformSync(source, { loader: "jsx", jsxFactory: "createElement", jsxFragment: "Fragment" });
  const print = (element) => {
    page += renderToStaticMarkup(element);
  };
  runInNewContext(code, { createElement, Fragment, print, QUERY_STRING: { s: encodeURIComponent(value) } });
  return page;
}

const asRead = (html) => serialize(parseFragment(html)).replaceAll(';"', '"');
const errorsOf = ({ diagnostics }) => diagnostics.filter(({ severity }) => severity === "error");
const build = (source, options) => {
  const built = compile(source, { filename, banner: false, ...options });
  expect(errorsOf(built)).toEqual([]);
  return built.code;
};

// React asks for keys.
beforeAll(() => void vi.spyOn(console, "error").mockImplementation(() => undefined));
afterAll(() => vi.restoreAllMocks());

const CARD = "const Card = ({ title = 'none', children }) => <div><h2>{title}</h2>{children}</div>;";
const PAGES = [
  ["", '<p className="a &amp; b" title={s} tabIndex={n} id={gone}>1 &lt; {s}<br /><i /></p>'],
  [
    "",
    "<p>\n  one\n  two <b>three</b>  four\n  <i> five </i>\n\n  &nbsp;&#65;&#x42;&copy;&nope; {/* note */}{' '}\n</p>",
  ],
  [
    "",
    "<>{n}{z}{true}{null}{gone}{NaN}{[s, [n, false]]}{z && <b />}{n && <i />}{gone && <u />}{n > 0 && s && <a />}</>",
  ],
  [
    "",
    '<label htmlFor="a" hidden={z} aria-hidden={n > 0} data-on={false}><button disabled>{gone ?? s}</button></label>',
  ],
  ["", "<a href={`/p/${s}?a=1&b=${n}`} title={`${gone}`} className={n ? 'on' : undefined} download={n > 0}>a</a>"],
  [
    "",
    "<p style={{ marginTop: n, lineHeight: 2, color: n ? 'red' : 'blue', top: null }} dangerouslySetInnerHTML={{ __html: '<b>a</b>' }} />",
  ],
  ["", '<svg viewBox="0 0 1 1"><path strokeWidth={n} fillRule="evenodd" /></svg>'],
  [
    "",
    "<ul>{[s, 'b'].map((each, at) => <li key={at} value={at}>{each}</li>)}{s.split('a').map((x) => x.length > 1 ? <li>{x}</li> : null)}</ul>",
  ],
  [
    "const look = { color: 'red', padding: n, WebkitLineClamp: 2, msFlex: 1 }, css = 'a > b { top: 0 }';",
    "<p style={look}><b style={{ width: `${n}%` }} /><style>{css}</style><textarea value={s} /></p>",
  ],
  ["const more = { id: s, title: 'b' };", '<p title="a" {...more} lang="en" />'],
  [CARD, "<Card title={s}><p>$5</p>{s}<Card>text</Card><Card title={<i>{n}</i>}><Card /></Card></Card>"],
  [
    `${CARD} function Page(props) { if (!props.on) return null; return <Card title="p">{props.children}</Card>; }`,
    "<><Page on><b>{s}</b></Page><Page><i /></Page></>",
  ],
  [
    "const Twice = ({ children }) => <>{children}{children}</>; let count = 0; const next = () => ++count;",
    "<Twice><b>{next()}</b></Twice>",
  ],
  [
    "function Twice(props) { return <>{props.children}{props.children}</>; } let count = 0;",
    "<Twice><b>{++count}</b></Twice>",
  ],
  [
    "const Each = ({ of, children }) => <>{of.map((x) => <p>{x}{children}</p>)}</>;",
    "<Each of={[1, n]}><b>{s}</b></Each>",
  ],
  [
    "const Count = ({ children, ...rest }) => <p {...rest}>{children.length}{children[1]}</p>;",
    "<Count id={s}><i />{s}</Count>",
  ],
  [
    "const Tree = ({ k, children }) => k > 0 ? <div><Tree k={k - 1}>{children}<i>{k}</i></Tree></div> : <>{children}</>;",
    "<Tree k={z + 2}><b>{s}</b></Tree>",
  ],
  [
    "const ui = { Text: ({ of }) => of }; const Call = ({ children }) => children(s); const rows = []; for (const x of [s, n]) rows.push(<b>{x}</b>);",
    "<p><ui.Text of={s} />{rows}<Call>{(x) => <i>{x}</i>}</Call></p>",
  ],
  ["", "<><style>{'a > b { top: 0 }'}</style><textarea defaultValue={s} /></>"],
];

describe.each(PAGES)("%s %s", (before, element) => {
  const printed = `${HEAD}${before}\nprint(${element});`;

  test.each([
    ["printed", printed],
    ["kept", `${HEAD}${before}\nconst page = ${element}; print(page);`],
  ])("%s, it is React's page", async (_, source) => {
    const codes = [0, 9].map((level) => build(source, { level }));
    for (const value of VALUES)
      for (const [at, target] of RIVAL_TARGETS.entries()) {
        const { body } = await run(codes[at % 2], { url: `/?s=${encodeURIComponent(value)}`, target });
        expect(asRead(body)).toBe(asRead(byReact(source, value)));
      }
  });

  test("formatting keeps its meaning, and is stable", () => {
    const { code } = format(printed, { filename });
    expect(byReact(code, "a")).toBe(byReact(printed, "a"));
    expect(format(code, { filename }).code).toBe(code);
  });
});

const LAYOUT = "const Layout = ({ title, children }) => <main><h1>{title}</h1>{children}</main>;";

test("what does not vary is the page's own text", () =>
  expect(build(`${LAYOUT} print(<Layout title="A & B"><p>Hi</p><esi:include src="/a" /></Layout>);`)).toBe(
    '<main><h1>A &amp; B</h1><p>Hi</p><esi:include src="/a"/></main>',
  ));

test("fragments stand in lists and conditions, and their children show if they fail", async () => {
  const code = build(
    `${HEAD}${LAYOUT} print(<Layout>{['a', 'b'].map((id) => <esi:include src={'/' + id} maxWait={50}><i>no {id}</i></esi:include>)}{z > 0 && <esi:include src="/a" />}</Layout>);`,
  );
  const fetch = async (url) => new Response("A", { status: String(url.url ?? url).endsWith("/a") ? 200 : 500 });
  expect((await run(code, { fetch })).body).toBe("<main><h1></h1>A<i>no b</i></main>");
});

test("a URL and JSON are made safe", async () => {
  const code = build(`${HEAD}print(<a href={s}><script>v = {JSON.stringify(s)};</script></a>);`);
  expect((await run(code, { url: "/?s=javascript:%3C/script%3E" })).body).toBe(
    '<a href="about:invalid"><script>v = "javascript:\\u003c/script>";</script></a>',
  );
});

test("text that a tool puts into the tree stays text", async () => {
  const { ast } = parse('print(<p title="a">b</p>);', { filename });
  walk(ast, { JsxText: (node) => Object.assign(node, { value: '"{1}</p>' }) });
  expect((await run(compile(ast).code)).body).toBe('<p title="&quot;{1}&lt;/p&gt;">&quot;{1}&lt;/p&gt;</p>');
});

test("TypeScript's angle brackets are not JSX", async () => {
  const source =
    "const same = <T,>(x: T): T => x; const k = same<number>(1); print(<b>({k < 2 ? same('a')! : ''})!</b>);";
  expect((await run(build(source, { filename: "page.tsx" }))).body).toBe("<b>(a)!</b>");
});

test.each([
  ["print(<p onclick={s} />);", "unsafe-markup"],
  ["print(<p style={{ color: s }} />);", "unsafe-markup"],
  ["print(<script>{`v = '${s}'`}</script>);", "unsafe-markup"],
  ["print(<script src={s} />);", "unsafe-markup"],
  ["print(<p onClick={() => 1} />);", "not-supported"],
  ['const part = <esi:include src="/a" />; print(part);', "not-supported"],
  ["print(<esi:choose />);", "not-supported"],
  ["print(<p>{{ a: 1 }}</p>);", "type-conflict"],
  ["print(<Nope />);", "undeclared-name"],
  ["print(<br>a</br>);", "misplaced"],
  ["print(<p><b></p>);", "syntax"],
  ["print(<p>a);", "unterminated"],
])("%s is refused", (source, code) => expect(errorsOf(compile(HEAD + source, { filename }))[0].code).toBe(code));
