/** The options that several commands share. */
import { type Command, InvalidArgumentError, Option } from "commander";
import { isEsiName } from "../../grammar/esi/variables.js";
import type { Dialect } from "../../grammar/js/dialects.js";
import { INTEGER_MAX } from "../../grammar/limits.js";
import type { VariableInput } from "../../ir/evaluate/inputs.js";
import type { Language } from "../settings/language.js";

export interface CommonFlags {
  language?: Language;
  dialect?: Dialect;
  encoding?: string;
  config?: string | false;
  verbose?: boolean;
  quiet?: boolean;
  /** Set for a folder that holds nothing but edge sources, whose TypeScript then needs no directive. */
  isEdgeFolder?: boolean;
}

export interface CompileFlags extends CommonFlags {
  optimize?: number;
  library?: string[];
  define?: [string, string | number | boolean][];
  keep?: string[];
  maxIterations?: number;
  /** A name, or the path of a target file. */
  target?: string;
}

export interface OutputFlags {
  output?: string;
  outDir?: string;
  force?: boolean;
}

export interface InspectFlags {
  lex?: boolean;
  node?: boolean;
  json?: boolean;
}

export interface RequestFlags {
  origin?: URL;
  allowHost?: string[];
  geo?: [string, string][];
  alias?: string[];
  timeout?: number;
  header?: [string, string][];
  var?: [string, VariableInput][];
  now?: number;
  seed?: number;
  dca?: "none" | "esi";
  legacyOperators?: boolean;
  trace?: boolean;
  allAnswers?: boolean;
}

const invalid = (message: string): never => {
  throw new InvalidArgumentError(message);
};

export const integerIn =
  (least: number, most: number) =>
  (text: string): number =>
    /^-?\d+$/.test(text) && Number(text) >= least && Number(text) <= most
      ? Number(text)
      : invalid(`Give a whole number from ${least} to ${most}.`);

export const repeated =
  <Item>(parse: (text: string) => Item | Item[]) =>
  (text: string, earlier: Item[] = []): Item[] =>
    earlier.concat(parse(text));

export const pairs = (separator: string, form: string) =>
  repeated<[string, string]>((text) => {
    const at = text.indexOf(separator);
    return at > 0 ? [[text.slice(0, at).trim(), text.slice(at + 1)]] : invalid(`Write it as ${form}.`);
  });

/** `3` and `true` are what they look like. Anything else, or anything in quotes, is a string. */
function parseDefine(text: string): [string, string | number | boolean][] {
  const [[name, value]] = pairs("=", "NAME=VALUE")(text);
  if (!isEsiName(name)) invalid("A name is a letter followed by letters, digits and underscores.");
  if (/^(0|-?[1-9]\d*)$/.test(value) && Math.abs(Number(value)) <= INTEGER_MAX) return [[name, Number(value)]];
  return [
    [name, value === "true" || value === "false" ? value === "true" : value.replace(/^(["'])([\s\S]*)\1$/, "$2")],
  ];
}

function parseEncoding(name: string): string {
  try {
    return new TextDecoder(name.replace(/^cp-?(125\d)$/i, "windows-$1").replace(/^latin-1$/i, "latin1")).encoding;
  } catch {
    return invalid("Name an encoding such as utf-8, utf-16le, windows-1252 or shift_jis.");
  }
}

export const parseOrigin = (text: string): URL =>
  /^https?:\/\//i.test(text) && URL.canParse(text)
    ? new URL(text)
    : invalid("Give a URL such as http://127.0.0.1:3000.");

const parseHost = (text: string): string =>
  /^[^\s/?#@*]+$/.test(text) && URL.canParse(`http://${text}`)
    ? new URL(`http://${text}`).host
    : invalid("Give a host such as www.example.com, without http:// or a path.");

const parseSeconds = (text: string): number =>
  /^\d+(?:\.\d+)?$/.test(text) ? Number(text) : invalid("Give a number of seconds, such as 30 or 0.5.");

function parseHeader(text: string): [string, string][] {
  const [[name, value]] = pairs(":", "'Name: value'")(text);
  const isValid = /^[\w!#$%&'*+.^`|~-]+$/.test(name) && !/(?!\t)[^ -~\x80-\uffff]/.test(value);
  return isValid ? [[name, value.trim()]] : invalid("It has a character that HTTP does not allow.");
}

export const withCommonOptions = (command: Command): Command =>
  command
    .option("--encoding <name>", "read files that have no byte-order mark in this encoding", parseEncoding)
    .option("--config <file>", "use this instead of the nearest jslite.config.json")
    .option("--no-config", "ignore jslite.config.json")
    .option("-v, --verbose", "also print notes")
    .option("-q, --quiet", "print errors only");

export const withLanguageOption = (command: Command): Command =>
  command.addOption(
    new Option("--language <name>", "read the input in this language, whatever its name").choices(["js", "esi"]),
  );

export const withDialectOption = (command: Command): Command =>
  command.addOption(
    new Option("--dialect <name>", "the dialect of files that do not choose one (default: js2esi)").choices([
      "javascript",
      "js2esi",
    ]),
  );

export const withCompileOptions = (command: Command, parseLevel = integerIn(0, 9)): Command =>
  withDialectOption(command)
    .option("-O, --optimize <level>", "optimize at level 0 to 9 (default: 7)", parseLevel)
    .option(
      "-L, --library <dir>",
      "look for imports here, after JSLIB (repeatable)",
      repeated((dir) => dir),
    )
    .option(
      "--target <engine>",
      "akamai (the default), fastly, fastly-vcl, varnish, trafficserver, esi-1.0, or a JSON file",
    )
    .option("--define <name=value>", "set a build-time constant (repeatable)", repeated(parseDefine))
    .option(
      "--keep <names>",
      "keep these top-level names at levels 8 and 9; '*' keeps all",
      repeated((names) => names.split(/[\s,]+/).filter(Boolean)),
    )
    .option("--max-iterations <n>", "bound loops that cannot be counted (default: 1000)", integerIn(1, 999_999));

export const withBannerOption = (command: Command): Command =>
  command.option("-w, --no-warning", "leave out the comment that marks the ESI as generated");

export const withOutputOption = (command: Command): Command =>
  command
    .option("-o, --output <file>", "write to this file instead of stdout")
    .option("--force", "replace any file; without it, -o and --out-dir still replace their own .esi files");

export const withOutputOptions = (command: Command): Command =>
  withOutputOption(command).addOption(
    new Option("--out-dir <dir>", "write a file for each input here").conflicts("output"),
  );

export const withInspectOptions = (command: Command): Command =>
  command
    .option("-l, --lex", "print the tokens instead")
    .option("-n, --node", "print the syntax tree instead")
    .option("--json", "print the tokens or the tree as JSON");

export const withRequestOptions = (command: Command): Command =>
  command
    .option("--origin <url>", "fetch what the root folder lacks from this server", parseOrigin)
    .option(
      "--allow-host <host>",
      "let fragments come from this host too (repeatable)",
      repeated((host) => host.toLowerCase()),
    )
    .option("--alias <host>", "take this host for the site's own (repeatable)", repeated(parseHost))
    .option("-H, --header <line>", "add a request header, as 'Name: value' (repeatable)", repeated(parseHeader))
    .option(
      "--timeout <seconds>",
      "wait this long for the origin and each fragment; 0 is for ever (default: 10)",
      parseSeconds,
    )
    .option("--geo <key=value>", "set a key of GEO (repeatable)", pairs("=", "KEY=VALUE"))
    .option("--var <name=value>", "predefine a variable (repeatable)", pairs("=", "NAME=VALUE"))
    .option("--now <seconds>", "fix what time() gives", integerIn(0, INTEGER_MAX))
    .option("--seed <n>", "make rand() repeatable", integerIn(-INTEGER_MAX, 2 ** 32))
    .addOption(
      new Option("--dca <processor>", "what an include without dca does (default: none)").choices(["none", "esi"]),
    )
    .option("--legacy-operators", "treat & and | as logical, as Akamai does by default")
    .option("--trace", "print assignments, branches and fetches to stderr");
