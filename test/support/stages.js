// Takes a program of the javascript dialect through its stages, with the verifier on after each.
import { ParseCache } from "../../grammar/source/parse-cache.ts";
import { SourceFile } from "../../grammar/source/sources.ts";
import { decode } from "../../ir/evaluate/bytes.ts";
import { verify } from "../../ir/javascript/core/verify.ts";
import { interpretSource } from "../../ir/javascript/interpret/source.ts";
import { interpretTyped } from "../../ir/javascript/interpret/typed.ts";
import { Compilation } from "../../ir/pipeline/compilation.ts";
import { lowerJavaScript } from "../../ir/pipeline/javascript.ts";
import { parseJs } from "../../parser/js/parse.ts";
import { asFiles, printing, VARIABLES, WHOLE_VARIABLES } from "./node.js";

export const DIRECTIVE = "'use javascript';\n";

/** The page's text, and the options that find the other files. */
export function sourceOf(program) {
  const files = asFiles(program);
  const [filename] = Object.keys(files);
  const resolve = (path) => ({ name: path.slice(2), text: DIRECTIVE + files[path.slice(2)] });
  return { text: DIRECTIVE + files[filename], options: { filename, resolve } };
}

/** `onStage` may look at a program only while it is called, since the next stage changes it. */
export function throughStages(program, onStage, purpose = "build") {
  const { text, options } = sourceOf(program);
  const entry = parseJs(new SourceFile(options.filename, text, 0));
  const compilation = new Compilation(entry, new ParseCache(parseJs), options);
  const verifying = (stage, core, representation) => {
    const faults = representation ? [] : verify(core);
    if (faults.length > 0) throw new Error(`After ${stage}: ${faults.join("; ")}`);
    onStage?.(stage, core, representation);
  };
  return {
    compilation,
    lowered: compilation.failed ? undefined : lowerJavaScript(compilation, purpose, { onStage: verifying }),
  };
}

/** What the core's interpreter prints for a program of either core. */
export function interpreted(core, onStep) {
  if (!core.functions) return printing((globals) => interpretSource(core, globals, onStep));
  const request = (name, key) =>
    key === undefined ? (WHOLE_VARIABLES[name] ?? VARIABLES[name]) : VARIABLES[name]?.[key];
  const { body, thrown } = printing(({ print }) => interpretTyped(core, { print, request }));
  return { body: decode(body), thrown };
}

/** The first stage after which the program does not print `body`. */
export function stageThatDiffers(program, body) {
  const differing = [];
  throughStages(program, (stage, core) => {
    const found = interpreted(core);
    // Only `evaluate` can run a class or a generator.
    if (found.body !== body && !(stage === "normalize" && found.thrown)) differing.push(stage);
  });
  return differing[0] ?? "generate, or a stage after it";
}

const isWide = (value) => typeof value === "number" && !Number.isNaN(value) && (value | 0) !== value;

/** What some operation must meet in JavaScript, for each warning to be true. */
const EVIDENCE = [
  [
    /not a 32-bit integer/,
    ({ values, result }) =>
      [...values, result].some(
        (value) =>
          isWide(value) || (typeof value !== "function" && isWide(Number.parseFloat(value))) || isWide(Number(value)),
      ),
  ],
  [
    /meets NaN/,
    ({ node, values, result }) =>
      [...values, result].some((value) => Number.isNaN(Number(value))) ||
      (node.operation.operator === "/" && Number(values[1]) === 0),
  ],
  [/not ASCII/, ({ values, result }) => /[^\0-\x7f]/.test([...values, result].join())],
  [/is inherited/, ({ values }) => values.some((value) => String(value) in [] || String(value) in Object(""))],
];

/** Whether JavaScript itself, at the place of a run's warning, has the kind of value that the warning speaks of. */
export function isReallyMet(program, { message, file, start, end }) {
  const test = EVIDENCE.find(([pattern]) => pattern.test(message))?.[1];
  let [steps, isMet] = [0, false];
  const cores = [];
  const { compilation } = throughStages(program, (_, made) => made.functions || cores.push(made));
  for (const core of cores)
    interpreted(core, (node, values, result) => {
      steps++;
      const place = test && !isMet && compilation.sources.locate(node.at);
      if (place?.file !== file || place.start > end || place.end < start) return;
      try {
        isMet = test({ node, values, result });
      } catch {
        // A value that cannot be converted is no evidence.
      }
    });
  // The bounds on loops and on a run's work take at least this many steps to meet.
  return test ? isMet : steps > 1000;
}
