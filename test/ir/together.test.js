import { setTimeout as wait } from "node:timers/promises";
import { expect, test } from "vitest";
import { run } from "../../index.ts";

const include = (src, more = "") => `<esi:include src="${src}" ${more}/>`;
const attempt = (body, except) =>
  `<esi:try><esi:attempt>${body}</esi:attempt><esi:except>${except}</esi:except></esi:try>`;
const assign = (name, value) => `<esi:assign name="${name}" value="${value}"/>`;

const BODIES = {
  "/set": assign("x", "'c'"),
  "/nested": include("/n1") + include("/n2"),
  "/h1": "<esi:vars>$add_header('A','1')$rand(1000)</esi:vars>",
  "/h2": "<esi:vars>$add_header('A','2')$rand(1000)</esi:vars>",
};
const replyTo = (path) => (path === "/bad" ? undefined : (BODIES[path] ?? path));

/** Answers all that is waiting at once, the last first, and gives the paths of each such wave. */
async function inWaves(page) {
  const [waves, waiting] = [[], []];
  let isDone = false;
  const fetch = ({ url }) => new Promise((resolve) => waiting.push([new URL(url).pathname, resolve]));
  const pending = run(page, { fetch, seed: 1 }).finally(() => {
    isDone = true;
  });
  while (!isDone) {
    // Timers fire in order, so the run's own has had its turn after two of these.
    await wait(2).then(() => wait(2));
    const wave = waiting.splice(0);
    if (wave.length > 0) waves.push(wave.map(([path]) => path).join(" "));
    for (const [path, resolve] of wave.reverse()) resolve(replyTo(path));
  }
  return { waves, result: await pending };
}

test.each([
  ["in a row", include("/a") + include("/b") + include("/a"), ["/a /b /a"]],
  ["in a loop", `<esi:foreach collection="[1..3]" item="i">${include("/$(i)")}</esi:foreach>`, ["/1 /2 /3"]],
  [
    "each with a fallback",
    attempt(include("/bad"), include("/else")) + attempt(include("/b"), "-"),
    ["/bad /b", "/else"],
  ],
  ["with an alt", include("/bad", 'alt="/else"') + include("/b"), ["/bad /b", "/else"]],
  [
    "with effects",
    `${include("/h1", 'dca="esi"')}<esi:vars>$add_header('A','-')</esi:vars>${include("/h2", 'dca="esi"')}`,
    ["/h1 /h2"],
  ],
  ["in a fragment", include("/nested", 'dca="esi"') + include("/b"), ["/nested /b", "/n1 /n2"]],
  [
    "round an eval",
    `${include("/a")}<esi:eval src="/set"/>${include("/$(x)")}${include("/d")}`,
    ["/a", "/set", "/c /d"],
  ],
  [
    "after a fallback that sets a variable",
    assign("x", "'a'") + attempt(include("/bad"), assign("x", "'b'")) + include("/c") + include("/$(x)"),
    ["/bad /c", "/b"],
  ],
  [
    "after an attempt that sets one",
    attempt(include("/bad") + assign("x", "'a'"), "") + include("/z$(x)"),
    ["/bad", "/z"],
  ],
  [
    "after a fallback that leaves the loop",
    `<esi:foreach collection="['/bad','/b']" item="i">${attempt(include("$(i)"), "<esi:break/>")}</esi:foreach>`,
    ["/bad"],
  ],
  ["round a POST", include("/a") + include("/b", 'method="POST"') + include("/c"), ["/a", "/b", "/c"]],
  ["round a random number", include("/h1", 'dca="esi"') + include("/r$rand(1)") + include("/c"), ["/h1", "/r0 /c"]],
])("includes %s are requested as soon as they are certain, and respond as one by one", async (_, page, expected) => {
  const { waves, result } = await inWaves(page);
  expect(waves).toEqual(expected);
  expect(result).toEqual(await run(page, { seed: 1, fetch: ({ url }) => replyTo(new URL(url).pathname) }));
});

test("what was requested ahead is aborted when the page fails", async () => {
  const signals = [];
  const fetch = ({ url, signal }) => {
    signals.push(signal);
    return url.endsWith("/bad") ? wait(20) : new Promise(() => {});
  };
  expect((await run(include("/bad") + include("/b"), { fetch })).status).toBe(500);
  expect(signals.map(({ aborted }) => aborted)).toEqual([false, true]);
});

test("a signal stops the run, which no `try` prevents", async () => {
  const controller = new AbortController();
  const fetch = () => new Promise(() => controller.abort(new Error("gone")));
  await expect(run(attempt(include("/a"), "caught"), { fetch, signal: controller.signal })).rejects.toThrow("gone");
});

test("the text of a list that holds itself is a limit of the run, at its place", async () =>
  expect(
    (await run(`${assign("a", "[1]")}${assign("a{0}", "$(a)")}\n<esi:vars>$(a)</esi:vars>`)).diagnostics,
  ).toMatchObject([{ code: "run-limit", line: 2 }]));
