/** All the work for one state. It runs in a worker, so that a runaway program cannot freeze the page. */
import { printTokens } from "../../emit/tokens.js";
import { printTree } from "../../emit/tree.js";
import {
  check,
  compile,
  type Diagnostic,
  decompile,
  parse,
  parseEsi,
  type Resolver,
  run,
  tokenize,
} from "../../index.js";
import { FILES } from "./examples.js";
import { filenameOf, LEVELS, type State } from "./state.js";

/** The translation is sent first, so that it shows even if the run never ends. */
export type Report =
  | {
      stage: "translated";
      output: string;
      tokens: string;
      tree: string;
      sizes: (number | undefined)[];
      diagnostics: Diagnostic[];
    }
  | { stage: "ran"; head: string; body: string; diagnostics: Diagnostic[] };

const fileAt = (url: string, base: string): { name: string; text: string } | undefined => {
  const name = new URL(url, `http://localhost/${base}`).pathname.slice(1);
  const text = FILES.get(name);
  return text === undefined ? undefined : { name, text };
};

const resolve: Resolver = (path, importer) =>
  fileAt(path, importer) ?? { error: `The playground has only these files: ${[...FILES.keys()].join(", ")}.` };

const pairsOf = (text: string, between: RegExp, within: string): Record<string, string> =>
  Object.fromEntries(
    text
      .split(between)
      .filter((item) => item.includes(within))
      .map((item) => [item.slice(0, item.indexOf(within)).trim(), item.slice(item.indexOf(within) + 1).trim()]),
  );

export function translate({ language, source, level, pretty }: State): Report {
  const options = { filename: filenameOf(source), language, resolve, banner: false };
  const outputs = LEVELS.map((each) =>
    language === "js" ? compile(source, { ...options, level: each }).code : undefined,
  );
  // The sizes are those of what is deployed, without the layout.
  const esi = (): string | undefined =>
    pretty ? compile(source, { ...options, level, pretty }).code : outputs[LEVELS.indexOf(level)];
  return {
    stage: "translated",
    output: (language === "js" ? esi() : decompile(source).code) ?? "",
    tokens: printTokens(tokenize(source, options).tokens),
    tree: printTree((language === "js" ? parse(source, options) : parseEsi(source)).ast),
    sizes: outputs.map((code) => (code === undefined ? undefined : new TextEncoder().encode(code).length)),
    diagnostics: check(source, options).diagnostics,
  };
}

export async function respond({ language, source, level, url, headers, geo }: State): Promise<Report> {
  const request = { url, headers: pairsOf(headers, /\n/, ":"), geo: pairsOf(geo, /,/, "=") };
  const result = await run(source, {
    filename: filenameOf(source),
    language,
    level,
    resolve,
    ...request,
    fetch: (fragment) => (fragment.sameHost ? fileAt(fragment.url, "")?.text : undefined),
  });
  const lines = Object.entries(result.headers).flatMap(([name, values]) =>
    [values].flat().map((value) => `${name}: ${value}`),
  );
  return {
    stage: "ran",
    head: [`Status ${result.status}`, ...lines].join("\n"),
    body: result.body,
    diagnostics: result.diagnostics,
  };
}
