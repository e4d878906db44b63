import { symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { mockOrigin, project } from "../support/cli.js";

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
