/** All the work for one state. It runs in a worker, so that a runaway program cannot freeze the page. */
import { printTokens } from "../../emit/tokens.js";
import { printTree } from "../../emit/tree.js";
import { wrongLanguage } from "../../grammar/diagnostics/syntax.js";
import { FetchError, type FetchFragment } from "../../ir/evaluate/fragments.js";
import { prepare, runPrepared } from "../../ir/pipeline/run.js";
import {
  check,
  compile,
  type Diagnostic,
  decompile,
  parse,
  parseEsi,
  type Resolver,
  type RunOptions,
  run,
  tokenize,
} from "../../ir/pipeline/text.js";
import { adviceFor } from "./advice.js";
import { FILES } from "./examples.js";
import { canonical, fileAt, pathFault } from "./files.js";
import type { Finding } from "./finding.js";
import { readRequest } from "./request.js";
import { filenameOf, LEVELS, type State } from "./state.js";

export interface Translation {
  stage: "translated";
  output: string;
  tokens: string;
  tree: string;
  sizes: (number | undefined)[];
  findings: Finding[];
}

export interface Outcome {
  stage: "ran";
  head: string;
  body: string;
  /** The paths of the fragments that the page asked for in vain. */
  missing: string[];
  findings: Finding[];
}

/** These are sent in this order. The translation comes before the run, so that it shows even if that never ends. */
export type Report = { stage: "compiling" } | Translation | { stage: "running" } | Outcome;

const ADD_IT = "Add it with the + button above the source";

/** The user's own files come before those of the examples. */
const resolverOf =
  ({ files }: State): Resolver =>
  (path, importer) => {
    const name = canonical(path, importer) ?? "";
    const text = fileAt(files, name)?.text ?? (Object.hasOwn(FILES, name.slice(1)) ? FILES[name.slice(1)] : undefined);
    return text === undefined ? { error: `There is no such file. ${ADD_IT}.` } : { name, text };
  };

const fetcherOf =
  ({ files }: State, missing: string[]): FetchFragment =>
  ({ url, sameHost }) => {
    const { origin, pathname, search } = new URL(url);
    const path = (sameHost ? "" : origin) + pathname;
    const file = fileAt(files, path + search) ?? fileAt(files, origin + pathname + search);
    if (file) return { body: file.text, filename: canonical(file.path) };
    missing.push(path);
    throw new FetchError("not found", `${ADD_IT}, or handle the failure with \`alt\`, \`onerror\` or \`try\`.`);
  };

function findingOf(diagnostic: Diagnostic, state: State): Finding {
  const { file, line, column, start, end, severity, code, message } = diagnostic;
  const index = state.files.findIndex(({ path }) => canonical(path) === file);
  const sheet = file === filenameOf(state) ? "page" : index;
  return {
    severity,
    label: `${sheet === "page" ? "" : `${file}:`}${line}:${column} ${code}`,
    message,
    hint: sheet !== "page" && code === wrongLanguage.code ? "Include it instead." : adviceFor(diagnostic),
    place: sheet === -1 ? undefined : { kind: "text", sheet, start, end },
    isEsi: sheet === "page" && code === wrongLanguage.code,
  };
}

const pathFindings = ({ files }: State): Finding[] =>
  files.flatMap((_, sheet) => {
    const message = pathFault(files, sheet);
    const hint = "Give it a path of its own, such as `/fragments/menu.html`.";
    return message ? [{ severity: "warning", label: "Path", message, hint, place: { kind: "path", sheet } }] : [];
  });

function translate(state: State): Translation {
  const { language, source, level, pretty } = state;
  const options = { filename: filenameOf(state), language, resolve: resolverOf(state), banner: false };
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
    findings: [
      ...readRequest(state).findings,
      ...pathFindings(state),
      ...check(source, options).diagnostics.map((each) => findingOf(each, state)),
    ],
  };
}

async function respond(state: State, onCompiled: () => void): Promise<Outcome> {
  const { language, source, level } = state;
  const missing: string[] = [];
  const options: RunOptions = {
    ...readRequest(state).request,
    filename: filenameOf(state),
    language,
    level,
    resolve: resolverOf(state),
    fetch: fetcherOf(state, missing),
  };
  const prepared = language === "js" ? prepare(source, options) : undefined;
  onCompiled();
  const { status, headers, body, diagnostics } = await (prepared
    ? runPrepared(prepared, options)
    : run(source, options));
  const lines = Object.entries(headers).flatMap(([name, values]) =>
    [values].flat().map((value) => `${name}: ${value}`),
  );
  return {
    stage: "ran",
    head: [`Status ${status}`, ...lines].join("\n"),
    body,
    missing,
    findings: diagnostics.map((each) => findingOf(each, state)),
  };
}

export async function work(state: State, send: (report: Report) => void): Promise<void> {
  send({ stage: "compiling" });
  send(translate(state));
  send(await respond(state, () => send({ stage: "running" })));
}
