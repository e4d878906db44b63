import { parseFragment } from "parse5";
import { describe, expect, test } from "vitest";
import { check, compile, run } from "../../index.ts";
import { DIRECTIVE, RIVAL_TARGETS } from "../support/dialect.js";

const HEAD = `${DIRECTIVE}const x = decodeURIComponent(QUERY_STRING.x ?? ''), n = x.length;\n`;

/** The body for each value of `x`, which must be the same at each level and on each engine. */
async function bodiesOf(program, values) {
  const builds = [0, 9].map((level) => compile(HEAD + program, { level, banner: false }));
  expect(builds[0].diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  const bodies = [];
  for (const value of values) {
    const url = `/?x=${encodeURIComponent(value)}`;
    const responses = await Promise.all(RIVAL_TARGETS.map((target, at) => run(builds[at % 2].code, { url, target })));
    expect(responses.map(({ body }) => body)).toEqual(responses.map(() => responses[0].body));
    bodies.push(responses[0].body);
  }
  return bodies;
}

test.each([
  ["print(html`<ul>${[x, 'a'].map((i) => html`<li>${i}</li>`)}</ul>`);", "<ul><li>&lt;</li><li>a</li></ul>"],
  ["print(html`${[x, x].map((i) => html`<i>${i}</i>`).join('<br>')}`);", "<i>&lt;</i><br><i>&lt;</i>"],
  [
    "const b = (t) => html`<b>${t}</b>`; const page = { top: b(b(x)) }; print(html`${page.top}`);",
    "<b><b>&lt;</b></b>",
  ],
  ["let all = ''; for (const i of [x, n]) all += html`<i>${i}</i>`; print(html`${all}`);", "<i>&lt;</i><i>1</i>"],
  ["for (const v of [html`<br>`, x, n, null, [x, [html`<hr>`]]]) print(html`${v}`);", "<br>&lt;1&lt;<hr>"],
  ["const none = [x].slice(n).map((i) => html`<i>${i}</i>`).join(''); print(html`${none || html`<hr>`}`);", "<hr>"],
  [
    "const m = html` <b>${x}</b> `.trim(); print(html`${m}`, m.length, typeof m, m === '<b>&lt;</b>');",
    "<b>&lt;</b>11stringtrue",
  ],
  ["const m = html`<br>`; print(html`${`${m}${m}`}`, JSON.stringify([m]), [...m], m[1]);", '<br><br>["<br>"]<,b,r,>b'],
  [
    "const m = html`${x}`; print(html`${'<i>' + m + '</i>'}${'<script>' + m}${`<a id=${m}>`}`);",
    "<i>&lt;</i>&lt;script&gt;&amp;lt;&lt;a id=&amp;lt;&gt;",
  ],
  ["const raw = html.raw(x); print(html`${raw}${html`<br>` + x}`);", "<&lt;br&gt;&lt;"],
  ['const m = html`"${x}`; print(html`<a title="${m}">`);', '<a title="&quot;&lt;">'],
  [
    "print(html`<h${n} ${n ? 'hidden' : ''} style=\"top:${n}px\" id=a${x}>${QUERY_STRING.gone}`);",
    '<h1 hidden style="top:1px" id="a&lt;">',
  ],
  [
    "print(html`<a ${n ? 'class=\"nav-link on\" hidden' : ''} ${n ? \"style='top:0'\" : ''} id=\"${x}\">`);",
    `<a class="nav-link on" hidden style='top:0' id="&lt;">`,
  ],
  ["function tree(k) { return k ? html`<p>${tree(k - 1)}</p>` : x; } print(tree(n + 1));", "<p><p>&lt;</p></p>"],
])("%s", async (program, expected) => expect(await bodiesOf(program, ["<"])).toEqual([expected]));

describe("as a browser reads it, a hostile string", () => {
  const HOSTILE = [
    ...['"><img src=a onerror=f()>', "' onclick='f()", "a disabled", "--><b>", "--", "--!>", "&quot;&amp;", "\\", "`"],
    ...["</script><b>", "<!--<script>", "</textarea><b>", '");f();//', "$(HTTP_HOST)", '<esi:include src="/a"/>', "é"],
  ];
  const nodesOf = async (template, values = HOSTILE) =>
    (await bodiesOf(`print(html\`${template}\`);`, values)).map((body) => {
      const { childNodes } = parseFragment(body);
      expect(childNodes, body).toHaveLength(1);
      return childNodes[0];
    });

  test.each(["<p>${x}</p>", "<textarea>${x}</textarea>"])("stays the text of %s", async (template) =>
    expect((await nodesOf(template)).map(({ childNodes }) => childNodes.map(({ value }) => value))).toEqual(
      HOSTILE.map((value) => [value]),
    ),
  );

  test.each(['<input value="${x}">', "<input value='${x}'>", "<input value=${x}>"])(
    "stays the value of %s",
    async (template) =>
      expect((await nodesOf(template)).map(({ attrs }) => attrs)).toEqual(
        HOSTILE.map((value) => [{ name: "value", value }]),
      ),
  );

  test("stays in a comment", async () =>
    expect((await nodesOf("<!-- ${x}> -->")).map(({ nodeName }) => nodeName)).toEqual(HOSTILE.map(() => "#comment")));

  test("stays JSON in a script and in a handler", async () => {
    const scripts = await nodesOf("<script>${JSON.stringify(x)}</script>");
    expect(scripts.map(({ childNodes }) => JSON.parse(childNodes[0].value))).toEqual(HOSTILE);
    const buttons = await nodesOf("<button onclick=${JSON.stringify(x)}></button>");
    expect(buttons.map(({ attrs }) => JSON.parse(attrs[0].value))).toEqual(HOSTILE);
  });

  test.each(['<a href="${x}"></a>', "<a href=${x}></a>", '<a href="${x.slice(0, 4)}${x.slice(4)}"></a>'])(
    "chooses no scheme that runs in %s",
    async (template) => {
      const values = [
        "javascript:f()",
        " JaVa\tScript:f()",
        "\njavascript:f()",
        "data:text/html,a",
        "javascript&colon;f()",
      ];
      for (const { attrs } of await nodesOf(template, values))
        expect(new URL(attrs[0].value, "https://shop.example/").protocol).not.toMatch(/^(?:javascript|data):/);
    },
  );

  test("is left alone if it is an ordinary URL", async () => {
    const urls = ["/a?b=1&c=d:e", "https://shop.example/", "mailto:a@shop.example", "page#a:b"];
    expect((await nodesOf('<a href="${x}"></a>', urls)).map(({ attrs }) => attrs[0].value)).toEqual(urls);
  });
});

const UNSAFE = [
  ...["<script>n = ${x};</script>", "<script>n = '${x}';</script>", '<a onclick="f(${x})">', "<style>${x}</style>"],
  ...[
    '<p style="color:${x}">',
    "<p ${x}>",
    "<${x}>",
    '<script src="/${x}"></script>',
    '<iframe srcdoc="${x}"></iframe>',
  ],
  ...[
    '<a href="javascript:${x}">',
    '<a href="${x}://a">',
    '<meta http-equiv="refresh" content="${x}">',
    '<base href="${x}">',
  ],
];
const codesOf = ({ diagnostics }) => diagnostics.map(({ code }) => code);

test.each([
  ...UNSAFE,
  ...['<script>n = "${JSON.stringify(x)}";</script>', "<script>${html`${x}`}</script>", "<${'script'}>${x}"],
  ...[
    '<a ${\'id="\'} title="${x}">',
    '<meta ${\'http-equiv="refresh"\'} content="${x}">',
    "<${'script id=\"a\"'}>${x}",
  ],
  ...['<a href="${x}', "<script>", "<!-- ${x}"],
])("%s is refused", (template) =>
  expect(codesOf(compile(`${HEAD}print(html\`${template}\`);`))).toEqual(["unsafe-markup"]),
);

test("a run says where a URL is replaced, and how to keep it", async () => {
  const runWith = (link) =>
    run(`${HEAD}for (const to of ['/a', 'sms:1']) print(html\`<a href="\${${link}}">\`);`, { language: "js" });
  expect(await runWith("to")).toMatchObject({
    body: '<a href="/a"><a href="about:invalid">',
    diagnostics: [{ code: "blocked-url", line: 3, message: expect.stringContaining("`sms:`") }],
  });
  expect(await runWith("html.raw(to)")).toMatchObject({ body: '<a href="/a"><a href="sms:1">', diagnostics: [] });
});

test("check finds nothing wrong with what has been made safe", () =>
  expect(
    codesOf(
      check(
        HEAD +
          "print(html`<a href=${x} id='${n}'>${[x].map((i) => html`<b>${i}</b>`)}</a><script>${JSON.stringify(x)}</script>`);",
      ),
    ),
  ).toEqual([]));

describe("in the js2esi dialect, check", () => {
  const findings = (program) => codesOf(check(`const x = QUERY_STRING.x;\n${program}`));

  test.each([...UNSAFE, "<input value=${x}>", '<a href="${x}">', "${[x].map((i) => html`<b>${i}</b>`).join('')}"])(
    "warns of %s",
    (template) => expect(findings(`print(html\`${template}\`);`)).toContain("markup-context"),
  );

  test("warns of stored markup", () =>
    expect(findings("const b = html`<b>${x}</b>`; print(html`<p>${b}</p>`);")).toEqual(["markup-context"]));

  test("passes safe places", () =>
    expect(
      findings('print(html`<a href="/a?b=${x}" title="${x}" tabindex=${len(x)}>${x ? html`<b>${x}</b>` : \'\'}</a>`);'),
    ).toEqual([]));
});
