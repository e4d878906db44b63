import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { run } from "../../index.ts";
import { get, mockOrigin, project } from "../support/cli.js";

const bytes = (text) => Buffer.from(text, "latin1");
const around = (head, text) => `${head}<esi:vars>${text}$(QUERY_STRING{'s'})</esi:vars>${text}`;
/** U+8868, whose second byte is that of a backslash. */
const KANJI = "\x95\x5c";
const JAPANESE = '<meta charset="Shift_JIS">';

describe.each([
  ["Shift_JIS", JAPANESE, KANJI, "表", "shift_jis"],
  [
    "Latin-1",
    '<META http-equiv=Content-Type content="text/html; charset=ISO-8859-1">',
    "caf\xe9",
    "café",
    "windows-1252",
  ],
  ["Windows-1251 XML", '<?xml version="1.0" encoding="windows-1251"?>', "\xc4\xe0", "Да", "windows-1251"],
  ["Big5", "<meta charset=big5>", "\xb3\x5c", "許", "big5"],
  ["ISO-2022-JP", "<meta charset=iso-2022-jp>", '\x1b$B$"\x1b(B', "あ", "iso-2022-jp"],
  ["a late declaration", `<esi:comment text="${"-".repeat(2000)}"/><meta charset=koi8-r>`, "\xe4\xc1", "Да", "koi8-r"],
  ["UTF-8 by its mark", "\xef\xbb\xbf<meta charset=latin1>", "caf\xc3\xa9", "café", "utf-8"],
  ["no declaration", "<p>", "caf\xe9", "café", "windows-1252"],
  ["UTF-8 under another label", "<meta charset=latin1>", "caf\xc3\xa9", "café", "utf-8"],
])("a page in %s", (_, head, saved, text, charset) => {
  const expected = `${head.replace(/<esi:.*?>/, "")}${saved}x${saved}`;
  const files = { "p.html": bytes(around(head, saved)) };

  test("is run and served as its own bytes", async () => {
    expect((await run(files["p.html"], { url: "/?s=x" })).body).toContain(`${text}x${text}`);
    const reply = await get(await project(files).serve("serve"), "/p.html?s=x");
    expect(reply.bytes.toString("latin1")).toBe(expected);
    expect(reply.headers["content-type"]).toBe(`text/html; charset=${charset}`);
  });

  test("decompiles to readable text, which builds to its own bytes", async () => {
    const { jslite, read, path, serve } = project(files);
    await jslite("decompile p.html -o q.js");
    expect(read("q.js")).toContain(text);
    await jslite("build -w q.js -o r.html");
    // One template takes in the text around `esi:vars`, so only those tags move.
    const withoutVars = (page) => page.toString("latin1").replace(/<\/?esi:vars>/g, "");
    expect(withoutVars(readFileSync(path("r.html")))).toBe(withoutVars(files["p.html"]));
    expect((await get(await serve("serve"), "/r.html?s=x")).bytes.toString("latin1")).toBe(expected);
    expect((await jslite("build -w q.js -o r.html --check")).status).toBe(0);
    expect((await get(await serve("serve"), "/q?s=x")).bytes.toString("latin1")).toBe(expected);
  });
});

test("a character that has two codes keeps the one that the page uses", async () => {
  const { bytes: output } = await run(bytes(around(JAPANESE, "\x87\x90")));
  expect(Buffer.from(output)).toEqual(bytes(`${JAPANESE}\x87\x90\x87\x90`));
});

test("decompile says when building will give other bytes", async () =>
  expect((await project({ "p.html": bytes(`${JAPANESE}\x87\x90`) }).jslite("decompile p.html")).stderr).toMatch(
    /other bytes/,
  ));

test("a fragment is read in its page's character set, and one in another is reported", async () => {
  const { jslite, serve } = project({
    "p.html": `${JAPANESE}<esi:include src="/a.html" dca="esi"/><esi:include src="/b.html"/>`,
    "q.html": `${JAPANESE}<esi:include src="/c.html"/>`,
    "a.html": bytes(around("", KANJI)),
    "b.html": bytes(KANJI),
    "c.html": "表",
  });
  expect((await get(await serve("serve"), "/p.html")).bytes).toEqual(bytes(JAPANESE + KANJI.repeat(3)));
  expect((await jslite("run p.html")).stderr).toBe("");
  expect((await jslite("run q.html")).stderr).toMatch(/warning\[encoding\].*c\.html/);
});

test("an origin's Content-Type says what its page is in", async () => {
  const origin = await mockOrigin((_, response) =>
    response.writeHead(200, { "content-type": "text/html; charset=Shift_JIS" }).end(bytes(around("", KANJI))),
  );
  const reply = await get(await project().serve(`serve --origin ${origin}`), "/?s=x");
  expect(reply.bytes).toEqual(bytes(`${KANJI}x${KANJI}`));
});

test.each([
  ["a declaration", "print('<meta charset=latin1>表');", 0, /a\.js:1:29: warning.*written as UTF-8/],
  ["a comment", "// jslite-charset latin1\nprint('表');", 1, /a\.js:2:8: error.*`表` cannot/],
])("a character that the character set of %s lacks is pointed out", async (_, source, status, message) =>
  expect(await project({ "a.js": source }).jslite("build a.js")).toMatchObject({
    status,
    stderr: expect.stringMatching(message),
  }),
);

test.each([
  ["UTF-8 with a mark", "", (text) => Buffer.from(`\ufeff${text}`)],
  ["UTF-16", "", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
  ["big-endian UTF-16 without a mark", "", (text) => Buffer.from(text, "utf16le").swap16()],
  ["Latin-1", " --encoding latin1", bytes],
])("--fix keeps %s, and the line ends", async (_, flags, save) => {
  const { jslite, path } = project({ "a.js": save("print('é\\-');\r\n") });
  await jslite(`check --fix a.js${flags}`);
  expect(readFileSync(path("a.js"))).toEqual(save("print('é-');\r\n"));
});

test.each([
  ["a config that is not UTF-8", { "jslite.config.json": bytes('{"defines":{"D":"\xcf\xf0"}}') }, /json:1:18: warning/],
  ["one stray byte", { "a.js": bytes("// \xc3\xa9\n// \xa9") }, /a\.js:2:4: warning/],
  ["UTF-32", { "a.js": bytes("\xff\xfe\0\0x\0\0\0") }, /UTF-32/],
  ["ISO-2022", { "a.js": "x = '\x1b$B$\"\x1b(B';" }, /ISO-2022/],
])("%s is not misread in silence", async (_, files, message) =>
  expect((await project({ "a.js": "print(D);", ...files }).jslite("build a.js")).stderr).toMatch(message),
);

test("a binary file with no extension is served and included as it is", async () => {
  const blob = bytes("\xff\xfe\x81\x02\x90$(a)");
  const address = await project({ blob, "p.html": '<esi:include src="/blob"/>' }).serve("serve");
  const reply = await get(address, "/blob");
  expect([reply.bytes, reply.headers["content-type"]]).toEqual([blob, "application/octet-stream"]);
  expect((await get(address, "/p.html")).bytes).toEqual(blob);
});

test("output that is all control characters runs", async () => {
  const { jslite } = project({
    "a.js": "print('\\x00');",
    "b.js": "print('\\x00\\x01\\x02\\x03\\x00');",
    "p.html": '<esi:eval src="/b"/>',
  });
  await jslite("build -w a.js -o a.esi");
  expect((await jslite("run a.esi")).stdout).toBe("\0");
  expect((await jslite("run p.html")).stdout).toBe("\0\x01\x02\x03\0");
  expect(
    (await run("print('\\x00'.repeat(1), '\\x01\\x00\\x02\\x03');", { language: "js", banner: false, level: 9 }))
      .status,
  ).toBe(200);
});
