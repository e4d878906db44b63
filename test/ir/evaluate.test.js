import { describe, expect, test } from "vitest";
import { run } from "../../index.ts";
import { codesOf, fetcherOf, page } from "../support/library.js";

const printed = (expression, options) => page(`<esi:vars>$str(${expression})</esi:vars>`, options);

test.each([
  ["2147483647 + 1", "-2147483648"],
  ["-7 / 2 + ' ' + -7 % 3", "-3 -1"],
  ["'1' + 2 + 3", "123"],
  ["'ab' * 2", "abab"],
  ["$(none) + 1", "1"],
  ["[1] + [2..0]", "1,2,1,0"],
  ["['10' == 10, '10' < '9', $(none) == '', $(none) != 1]", "1,1,0,1"],
  ["[6 & 3, 'a' & 1, 1 << 4, ~0, 5 ^ 1]", "2,1,16,-1,4"],
  ["['Abc' has_i 'aB', 'Abc' has 'aB']", "1,0"],
  ["['é' matches '^..$', 'aB' matches 'a((?i)b)', 'aa' matches '''(a)\\1''', 'É' matches_i 'é']", "1,1,1,0"],
  ["[$len('é'), $len({a:1}), $len($(none))]", "2,1,0"],
  ["[$substr('abcde',1,2), $substr('abcde',-2), $substr('abcde',1,-1)]", "bc,de,bcd"],
  ["[$index('aba','a'), $rindex('aba','a'), $index('a','z')]", "0,2,-1"],
  ["$join($string_split('a b c d',' ',2),'|')", "a|b|c d"],
  ["$replace('aaa','a','b',2) + $upper('é') + $lstrip(' a ') + $rstrip(' b ')", "bbaéa  b"],
  ["[$int('12'), $int('1x'), $exists(''), $is_empty([])]", "12,0,0,1"],
  ["$dollar() + $dquote() + $squote()", `$"'`],
  ["$url_encode('é -/') + $url_decode('%41+')", "%c3%a9%20-%2fA "],
  ["$html_encode('<&>\\'') + $html_decode('&lt;')", "&lt;&amp;&gt;'<"],
  ["$base64_encode('é') + $base64_decode('YQ==')", "w6k=a"],
  ["$digest_md5('')", "-645128748,78774415,-1744207639,2118318316"],
  ["$bin_int(1684234849)", "abcd"],
  ["$http_time(86400) + $strftime(86400,' %Y-%m-%d %A')", "Fri, 02 Jan 1970 00:00:00 GMT 1970-01-02 Friday"],
  ["$rand(10) == $last_rand()", "1"],
])("%s", async (expression, value) => expect(await printed(expression)).toBe(value));

test("legacy operators are logical", async () => expect(await printed("4 & 2", { legacyOperators: true })).toBe("1"));

test("request variables", async () => {
  const headers = {
    Cookie: "a=1; b=%20",
    "Accept-Language": "de-AT, en;q=0.5",
    "User-Agent": "Mozilla/4.0 (MSIE 6.0; Windows NT)",
    "X-Id": "7",
  };
  const reads =
    "QUERY_STRING{a} HTTP_COOKIE{b} HTTP_ACCEPT_LANGUAGE{de} HTTP_ACCEPT_LANGUAGE{fr} HTTP_USER_AGENT{browser} HTTP_USER_AGENT{version} HTTP_USER_AGENT{os} HTTP_X_ID HTTP_HOST REQUEST_METHOD REQUEST_PATH GEO{city} preset";
  const options = {
    url: "http://shop.test/p?a=1&a='",
    method: "post",
    headers,
    geo: { city: "KÖLN" },
    variables: { preset: 3 },
  };
  expect(await page(`<esi:vars>${reads.replace(/\S+/g, "$($&)")}</esi:vars>`, options)).toBe(
    "1,' %20 1 0 MSIE 6.0 WIN 7 shop.test POST /p KÖLN 3",
  );
});

test("status, headers and the replaced body", async () => {
  const source =
    "<esi:vars>a$set_redirect('/x')$add_header('A','1')$add_header('a','2')$set_response_code(301,'moved')</esi:vars>";
  expect(await run(source)).toMatchObject({ status: 301, headers: { location: "/x", a: ["1", "2"] }, body: "moved" });
});

test("the seed and the clock can be fixed", async () => {
  const draw = (seed) => printed("[$time(), $rand()]", { seed, now: 5 });
  expect(await draw(1)).toMatch(/^5,\d+$/);
  expect(await draw(1)).toBe(await draw(1));
  expect(await draw(1)).not.toBe(await draw(2));
});

describe("fragments", () => {
  const fetch = fetcherOf({
    "/show": "<esi:vars>$(v{k})$(REQUEST_PATH)?$(QUERY_STRING)</esi:vars>",
    "/set": '<esi:assign name="v{k}" value="2"/>',
    "/twice": "<esi:text><esi:vars>$(v{k})</esi:vars></esi:text>",
    "/status": { status: 503, body: "down" },
    "/control": { body: "<esi:vars>$(v{k})</esi:vars>", headers: { "Edge-Control": "dca=esi" } },
  });
  const withV = (tags) => page(`<esi:assign name="v{k}" value="1"/>${tags}<esi:vars>;$(v{k})</esi:vars>`, { fetch });

  test.each([
    ['<esi:include src="/set"/>', '<esi:assign name="v{k}" value="2"/>;1'],
    [
      '<esi:include src="../show?a" dca="esi"><esi:param name="b" value="$(v{k}) "/></esi:include>',
      "1/show?a&b=1%20;1",
    ],
    ['<esi:include src="/set" dca="esi"/>', ";1"],
    ['<esi:eval src="/set"/>', ";2"],
    ['<esi:eval src="/set" dca="esi"/>', ";1"],
    [`<esi:include src="/twice" dca="'esi->esi'"/>`, "1;1"],
    ['<esi:include src="/control"/>', "1;1"],
    ['<esi:include src="/status" alt="/control"/>', "1;1"],
    ['<esi:include src="/gone" onerror="continue"/>', ";1"],
    ['<esi:inline name="/kept" fetchable="no">a</esi:inline><esi:include src="/kept"/>', "aa;1"],
    [
      '<esi:try><esi:attempt>a<esi:eval src="/gone"/></esi:attempt><esi:attempt>b</esi:attempt><esi:except>c</esi:except></esi:try>',
      "bc;1",
    ],
  ])("%s", async (tags, body) => expect(await withV(tags)).toBe(body));

  test("method, entity and headers reach the fetch, and credentials stay with the page's host", async () => {
    const requests = [];
    const tags =
      '<esi:include src="/a" method="POST" entity="e" setheader="A: 1" appendheader="Cookie: b=2" removeheader="X"/><esi:include src="http://other.test/"/>';
    await page(tags, { headers: { cookie: "a=1", x: "1" }, fetch: (request) => requests.push(request) && "" });
    expect(requests[0]).toMatchObject({ url: "http://localhost/a", sameHost: true, method: "POST", body: "e" });
    expect(requests.map(({ headers }) => headers)).toEqual([
      { host: "localhost", cookie: "a=1; b=2", a: "1" },
      { host: "other.test", x: "1" },
    ]);
  });

  test("maxwait gives up on a fragment that never answers", async () => {
    const { diagnostics } = await run('<esi:include src="/a" maxwait="1"/>', { fetch: () => new Promise(() => {}) });
    expect(diagnostics).toMatchObject([
      { code: "fragment-failed", message: expect.stringMatching(/`\/a` failed: .*maxwait/) },
    ]);
  });

  test("an error inside a fragment names the fragment and the include", async () => {
    const { diagnostics } = await run("\n\ninclude('/bad', dca='esi');", {
      filename: "a.js",
      fetch: () => "\n<esi:vars>$nope()</esi:vars>",
    });
    expect(diagnostics).toMatchObject([{ file: "/bad", line: 2, notes: [{ file: "a.js", line: 3 }] }]);
  });

  test("bytes that are not UTF-8 pass through", async () => {
    const source = Uint8Array.from(Buffer.from("\xe9<esi:vars>\xff</esi:vars>", "latin1"));
    expect([...(await run(source)).bytes]).toEqual([0xe9, 0xff]);
  });
});

test.each([
  ["for (a of [1..9999]) for (b of [1..9999]) c = 1;", /steps/],
  ["l = [0..2000000];", /range/],
  ["s = 'a'; for (a of [1..40]) s += s;", /size of a string/],
  ["function f() { return f(); } f();", /call depth/],
  ["include('/self', dca='esi');", /include depth/],
  ["for (a of [1..2000]) include('/a', onError='continue');", /fragments/],
])("a limit stops %s", async (source, message) => {
  const result = await run(source, { language: "js", fetch: () => '<esi:include src="/self" dca="esi"/>' });
  expect(result).toMatchObject({
    status: 500,
    body: "",
    diagnostics: [{ code: "run-limit", message: expect.stringMatching(message) }],
  });
});

test.each([0, 9])("a run error points into the JS source at level %i", async (level) => {
  const { diagnostics } = await run("z = int(QUERY_STRING.z);\nif (!z) {\n  print(1 / z);\n}", {
    filename: "a.js",
    level,
  });
  expect(diagnostics).toMatchObject([
    { code: "run-error", file: "a.js", line: 3, column: 3, lineText: "  print(1 / z);" },
  ]);
});

test("a header cannot be split", async () => {
  expect(codesOf(await run("add_header('A', 'b\\r\\nC: d');", { language: "js" }))).toEqual(["run-error"]);
});

test("notes on unknown behaviour come only when asked for, and only where it mattered", async () => {
  const notes = async (source, verbose) =>
    (await run(source, { language: "js", verbose })).diagnostics.map(({ message }) => message);
  expect(await notes("a = -7; print(a / 2);", true)).toEqual([expect.stringContaining("truncates")]);
  expect(await notes("a = -7; print(a / 2);", false)).toEqual([]);
  expect(await notes("a = 7; if (a > 1) print(a / 2);", true)).toEqual([]);
});

test("the trace shows assignments, branches and fetches", async () => {
  const events = [];
  await run("a = [1];\nif (a) include('/f');", {
    language: "js",
    fetch: () => "x",
    trace: ({ line, kind, message }) => events.push(`${line} ${kind} ${message}`),
  });
  expect(events).toEqual(["1 assign a = [1]", "2 branch true", "2 fetch GET http://localhost/f gave 1 byte"]);
});
