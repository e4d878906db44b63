import { middleware } from "jslite/node";
import { expect, test } from "vitest";
import { handler } from "../../index.ts";
import { get, html, mockOrigin, project } from "../support/cli.js";

const cached = (value, more) => ({ "cache-control": value, ...more });
const PUBLIC = cached("public, max-age=600");

/** The response of `handler` to a page that includes one fragment for each of `fragments`. */
async function through(headers, fragments, more = "") {
  const source = fragments.map((_, at) => `<esi:include src="/${at}"/>`).join("") + more;
  const app = ({ url }) => {
    const fragment = fragments[new URL(url).pathname.slice(1)];
    return new Response(fragment ? "" : source, { headers: { "content-type": "text/html", ...(fragment ?? headers) } });
  };
  const heard = [];
  const response = await handler(app, { onDiagnostics: (found) => heard.push(...found) })(
    new Request("http://a.test/"),
  );
  return { headers: Object.fromEntries(response.headers), heard };
}

test.each([
  ["public, max-age=600", ["private, no-store"], "private, no-store"],
  ["public, max-age=600, s-maxage=900", ["PRIVATE"], "max-age=600, private"],
  ["public, max-age=600", ["max-age=90", 'max-age="60"', "max-age=900"], "public, max-age=60"],
  ["public, max-age=600", ["max-age=soon"], "public, max-age=0"],
  ["public, max-age=600", ["max-age=600, s-maxage=5"], "public, max-age=600, s-maxage=5"],
  ["s-maxage=600, stale-while-revalidate=60, immutable", ["max-age=5"], "s-maxage=5"],
  ["max-age=600, stale-if-error=60", ["max-age=600, stale-if-error=9"], "max-age=600, stale-if-error=9"],
  ["public, max-age=600", ["no-cache", "must-revalidate"], "public, no-cache, must-revalidate"],
  ["Public,max-age=600", ['no-cache="Set-Cookie, private", max-age=900', undefined], "Public,max-age=600"],
  ["no-store", ["public, max-age=600"], "no-store"],
  [undefined, ["public, max-age=600"], undefined],
  [undefined, ["private"], "private"],
])("a page with %s and fragments with %j is sent with %s", async (page, fragments, sent) => {
  const { headers, heard } = await through(
    page && cached(page),
    fragments.map((each) => (each ? cached(each) : {})),
  );
  expect([headers["cache-control"], heard]).toEqual([sent, []]);
});

test("`Vary` is joined, and `Expires` and a CDN's own header count", async () => {
  const vary = async (...values) =>
    (
      await through(
        { vary: "Accept" },
        values.map((each) => ({ vary: each })),
      )
    ).headers.vary;
  expect(await vary("cookie, Accept-Encoding", "Cookie, accept, Origin")).toBe("Accept, cookie, Origin");
  expect(await vary("*", "Cookie")).toBe("*");
  const dates = { date: "Mon, 01 Jan 2024 00:00:00 GMT", expires: "Mon, 01 Jan 2024 00:01:00 GMT" };
  expect((await through(PUBLIC, [dates])).headers).toMatchObject(cached("public, max-age=60"));
  expect((await through(dates, [cached("max-age=5")])).headers).toMatchObject(cached("max-age=5"));
  const { headers } = await through({ "cdn-cache-control": "max-age=600" }, [cached("no-store")]);
  expect(headers).toMatchObject(cached("no-store", { "cdn-cache-control": "no-store" }));
});

test("a `Cache-Control` that the page adds is warned of only if it contradicts the other", async () => {
  const adding = (value) => through(PUBLIC, [], `\n<esi:vars>$add_header('Cache-Control','${value}')</esi:vars>`);
  expect(await adding("max-age=0")).toMatchObject({
    headers: cached("public, max-age=0"),
    heard: [{ code: "conflicting-header", line: 2, column: 11, message: expect.stringMatching(/=600.*=0/) }],
  });
  expect((await adding("private")).headers).toMatchObject(cached("max-age=600, private"));
  expect((await adding("max-age=600, must-revalidate")).heard).toEqual([]);
});

function shop({ url }, response) {
  if (url === "/me") html(response, "Ada", cached("private, no-store", { vary: "Cookie" }));
  else if (url === "/nav") html(response, '<esi:include src="/me"/>', PUBLIC);
  else if (url === "/words") html(response, "Hallo", { vary: "Accept-Language" });
  else {
    const source = '<esi:include src="/words"/>\n<esi:include src="/nav" dca="esi"/>';
    html(response, source, url === "/own" ? cached("private") : PUBLIC);
  }
}

test("the middleware counts the fragments of fragments, also for HEAD and for a page file", async () => {
  const { folder } = project({ "file.js": "add_header('Cache-Control', 'public, max-age=9'); include('/me');" });
  const esi = middleware({ root: folder });
  const address = await mockOrigin((request, response) => esi(request, response, () => shop(request, response)));
  for (const method of ["GET", "HEAD"])
    expect((await get(address, "/", {}, { method })).headers).toMatchObject(
      cached("private, no-store", { vary: "Accept-Language, Cookie" }),
    );
  expect((await get(address, "/file")).headers).toMatchObject(cached("private, no-store", { vary: "Cookie" }));
});

test("`serve` and `run` send the page's own headers, and warn at each include", async () => {
  const origin = await mockOrigin(shop);
  const { jslite, start } = project();
  const { stdout, stderr } = await jslite(`run --origin ${origin} -i`);
  expect(stdout).toContain("cache-control: public, max-age=600\r\n");
  expect(stderr).toMatch(/\/:1:1: warning\[private-fragment\]: The fragment `\/words` has `Vary: Accept-Language`/);
  expect(stderr).toMatch(/\/nav:1:1: warning\[private-fragment\]: The fragment `\/me` has `private, no-store`/);
  expect((await jslite(`run --origin ${origin} --url /own`)).stderr).toBe("");

  const server = start(`serve --origin ${origin} --port 0`);
  const next = (stream) => new Promise((done) => stream.once("data", (text) => done(String(text))));
  const logged = next(server.stderr);
  expect((await get(/http:\S+/.exec(await next(server.stdout))[0], "/")).headers).toMatchObject(PUBLIC);
  expect(await logged).toContain("warning[private-fragment]");
});
