// A new case is a new file under fixtures/, named for what it shows. `npm test -- test/fixtures -u` writes its results
// beside it: NAME.out.esi or NAME.out.js, NAME.out.txt (the response) and NAME.out.log (the diagnostics).
// NAME.flags.json may hold command-line flags. Files under a folder named `parts` are imports and fragments.
import { existsSync, readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { globSync } from "tinyglobby";
import { expect, test } from "vitest";
import { NO_COLOURS, renderDiagnostic } from "../cli/report/render.ts";
import { Reporter } from "../cli/report/reporter.ts";
import { Root } from "../cli/server/pages/root.ts";
import { runnableOf } from "../cli/server/pages/runnable.ts";
import { Site } from "../cli/server/pages/site.ts";
import { checkOptionsFor } from "../cli/settings/check-options.ts";
import { FileRules } from "../cli/settings/file-rules.ts";
import { settingsFor } from "../cli/settings/settings.ts";
import { catalogue } from "../grammar/diagnostics/catalogue.ts";
import { check, compile, decompile } from "../index.ts";
import { LEVELS, URL } from "./support/library.js";

const FIXTURES = globSync("test/fixtures/**/*.{js,ts,jsx,tsx,esi}", { ignore: ["**/*.out.*", "**/parts/**"] }).sort();
const LONGEST_SHOWN = 20_000;

const beside = (path, suffix) => path.replace(/\w+$/, suffix);
const shortened = (text) => (text?.length > LONGEST_SHOWN ? `(${text.length} characters)\n` : text);

function responseText({ status, headers, body, diagnostics }) {
  if (diagnostics.some(({ severity }) => severity === "error")) return undefined;
  const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\n`);
  return status === 200 && lines.length === 0 ? body : `Status ${status}\n${lines.join("")}\n${body}`;
}

/** What `check`, `build` or `decompile`, and `run` make of a file, by the suffix of each result. */
async function resultsOf(path, flags) {
  const reporter = new Reporter(flags);
  const results = {};
  const { saved, language, diagnostics } = await new FileRules(flags).read(path);
  reporter.add(diagnostics);
  const settings = saved && (await settingsFor(path, flags, { report: reporter.add }));
  if (settings) {
    const options = { ...checkOptionsFor(path, saved.text, settings, flags), verbose: flags.verbose, banner: false };
    const { code, diagnostics: found } = (language === "js" ? compile : decompile)(saved.text, {
      ...options,
      trim: flags.trim,
    });
    reporter.add(found, check(saved.text, options).diagnostics);
    results[language === "js" ? "out.esi" : "out.js"] = code;
    const respond = (runnable, more) =>
      new Site(new Root(dirname(path)), { seed: 1, now: 0, ...flags, ...more }).run(runnable, {
        url: URL,
        headers: {},
      });
    if (code !== undefined) {
      const response = await respond(runnableOf(path, saved, language));
      reporter.add(response.diagnostics);
      results["out.txt"] = responseText(response);
      // The source, or what the page decompiles to, must respond alike at every level.
      const source = { name: path, language: "js", source: language === "js" ? saved.text : code };
      // Trimming changes the response, so then the levels are compared with one another.
      if (flags.trim) results["out.txt"] = responseText(await respond(source));
      for (const optimize of results["out.txt"] === undefined ? [] : LEVELS)
        expect(responseText(await respond(source, { optimize }))).toBe(results["out.txt"]);
    }
  }
  return { ...results, "out.log": reporter.all.map((each) => renderDiagnostic(each, NO_COLOURS)).join("") };
}

test.each(FIXTURES)("%s", async (path) => {
  const flagsPath = beside(path, "flags.json");
  const results = await resultsOf(path, existsSync(flagsPath) ? JSON.parse(readFileSync(flagsPath, "utf8")) : {});
  expect(Object.values(results).some(Boolean)).toBe(true);
  for (const suffix of ["out.esi", "out.js", "out.txt", "out.log"]) {
    const snapshot = resolve(beside(path, suffix));
    if (results[suffix]) await expect(shortened(results[suffix])).toMatchFileSnapshot(snapshot);
    else expect(existsSync(snapshot), `${snapshot} is stale`).toBe(false);
  }
});

test("every result belongs to a fixture", () => {
  const names = new Set(FIXTURES.map((path) => beside(path, "")));
  expect(globSync("test/fixtures/**/*.out.*").filter((path) => !names.has(path.replace(/out\.\w+$/, "")))).toEqual([]);
});

test("every diagnostic code has a fixture", () => {
  const logs = globSync("test/fixtures/**/*.out.log").map((path) => readFileSync(path, "utf8"));
  const codes = Object.values(catalogue()).flatMap((entries) => entries.map(({ code }) => code));
  // What `console.log` shows has a place, but no label.
  const labelOf = (code) => (code === "console" ? /^\S+:\d+:\d+: [^[\n]*$/m : new RegExp(`\\[${code}\\]: `));
  expect(codes.filter((code) => !logs.some((log) => labelOf(code).test(log)))).toEqual([]);
});
