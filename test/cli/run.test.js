import { symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { get, html, mockOrigin, project } from "../support/cli.js";

test("the request comes from the flags", async () => {
  const { jslite } = project({
    "a.js": "add_header('A', 'b'); print(REQUEST_METHOD, QUERY_STRING.q, HTTP_COOKIE.b, GEO.city, preset, time());",
  });
  const args = "run a.js -i -X PUT --url /?q=1 -H Cookie:a=1 -H Cookie:b=2 --geo city=X --var preset=Y --now 3";
  expect((await jslite(args)).stdout).toBe("HTTP/1.1 200 OK\r\na: b\r\n\r\nPUT12XY3");
});

test("--trace and -v write to stderr", async () => {
  const { stdout, stderr } = await project({ "a.js": "a = -7;\nif (a) print(a / 2);" }).jslite("run a.js --trace -v");
  expect(stdout).toBe("-3");
  expect(stderr).toMatch(
    /^a\.js:1:1: assign a = -7\na\.js:2:1: branch if \(a\).* → true\na\.js:2:8: note\[unknown-behaviour\]/,
  );
});

test("a fragment may be JS lite", async () => {
  const { jslite } = project({ "a.js": "n = 2; include('part.esi', dca='esi');", "part.js": "print(n * 2);" });
  expect((await jslite("run a.js")).stdout).toBe("4");
});

test.each(["/../secret", "/%2e%2e/secret", "/..%2fsecret", "/.env", "/link", "/hidden-link", "file:///secret"])(
  "%s is out of reach",
  async (src) => {
    const { jslite, path } = project({
      secret: "SECRET",
      "site/.env": "SECRET",
      "site/a.esi": `<esi:include src="${src}"/>`,
    });
    symlinkSync("../secret", path("site/link"));
    symlinkSync(".env", path("site/hidden-link"));
    expect(await jslite("run site/a.esi")).toMatchObject({
      status: 1,
      stdout: "",
      stderr: expect.stringMatching(/a\.esi:1:1: error\[fragment-failed\]/),
    });
  },
);

test("another host is contacted only once it is allowed, and its redirects are not followed", async () => {
  const seen = [];
  const other = await mockOrigin((request, response) => {
    seen.push(request.url);
    response.writeHead(request.url === "/moved" ? 302 : 200, { location: "/target" }).end("hello");
  });
  const { jslite } = project({ "a.esi": `<esi:include src="${other}/moved" alt="${other}/a"/>` });
  expect(await jslite("run a.esi")).toMatchObject({ status: 1, stderr: expect.stringMatching(/is not allowed/) });
  expect(seen).toEqual([]);
  expect((await jslite(`run a.esi --allow-host ${new URL(other).host}`)).stdout).toBe("hello");
  expect(seen).toEqual(["/moved", "/a"]);
});

test("a regex that backtracks without end is stopped", async () => {
  const { jslite } = project({ "a.js": "if ('a' * 60 + '!' matches '^(?=a)(a+)+$') print('a');" });
  expect(await jslite("run a.js")).toMatchObject({ status: 1, stderr: expect.stringMatching(/run-limit.*regex/) });
});

test("a fragment that does not compile is an error in that fragment, even if the page handles failures", async () => {
  const { jslite, serve } = project({
    "a.js": "include('/fine.html');\ninclude('/part.esi', dca='esi', onError='continue');",
    "fine.html": "fine",
    "part.ts": "'use javascript';\nprint(nobody);",
  });
  const report =
    /part\.ts:2:7: error\[undeclared-name\].*2 │ print\(nobody\).*note: a\.js:2:1: `\/part\.esi` is included/s;
  const { status, stdout, stderr } = await jslite("run a.js");
  expect([status, stdout, stderr.match(/(?:error|warning)\[/g).length]).toEqual([1, "", 1]);
  expect(stderr).toMatch(report);
  expect(await get(await serve("serve"), "/a")).toMatchObject({ status: 500, body: expect.stringMatching(report) });
});

test.each([
  ["print(decodeURIComponent(QUERY_STRING.t ?? ''));", 200],
  ["set_response_code(404); print(atob(QUERY_STRING.t ?? ''));", 404],
  ["print('a'.repeat(-(QUERY_STRING.t ?? '').length));", 200],
  ["print(QUERY_STRING.none.length);", 200],
  ["if (QUERY_STRING.t) throw new Error('no');", 500],
  ["print(decodeURIComponent(QUERY_STRING.t ?? '')); throw new Error('no');", 500],
  ["if (QUERY_STRING.t) { const o = { a: 1 }; o.b(); } include('/ok.html', { dca: 'esi' });", 500],
])("what is said of the uncaught error in %s agrees with the response", async (source, status) => {
  const files = { "a.ts": source, "ok.html": "ok" };
  const { stdout, stderr } = await project(files).jslite("run a.ts -i --url /?t=100%");
  expect([stdout.split(" ")[1], /uncaught-error.*?status (\d+)/s.exec(stderr)[1]]).toEqual([`${status}`, `${status}`]);
});

test("a fragment is garbled only if it is not in the character set that its page is sent in", async () => {
  const origin = await mockOrigin(({ url }, response) => {
    const [, kind, fragment] = url.split("/");
    if (!fragment) return html(response, Buffer.from("café", kind));
    const own = kind === "own" ? "<esi:vars>$add_header('Content-Type','text/html; charset=latin1')</esi:vars>" : "";
    const type = kind === "own" ? "text/html" : `text/html; charset=${kind}`;
    html(response, `${own}<esi:include src="/${fragment}"/>`, { "content-type": type });
  });
  const paths = ["/iso-8859-1/latin1", "/own/latin1", "/utf-8/utf8", "/iso-8859-1/utf8", "/utf-8/latin1"];
  const { jslite } = project();
  const results = await Promise.all(paths.map((path) => jslite(`run --origin ${origin} --url ${path}`)));
  expect(results.map(({ stderr }) => stderr.includes("garbled"))).toEqual([false, false, false, true, true]);
});
