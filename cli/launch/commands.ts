/** The commands and their options. Each one's code is a bundle of its own, loaded only when the command runs. */
import { type Command, Option } from "commander";
import manifest from "../../package.json" with { type: "json" };
import {
  integerIn,
  pairs,
  parseOrigin,
  repeated,
  withBannerOption,
  withCommonOptions,
  withCompileOptions,
  withDialectOption,
  withInspectOptions,
  withLanguageOption,
  withOutputOptions,
  withRequestOptions,
} from "./options.js";

type Extension = (command: Command) => Command;

export const extend = (command: Command, ...extensions: Extension[]): Command =>
  extensions.reduce((result, extension) => extension(result), command);

export const examples =
  (...lines: string[]): Extension =>
  (command) =>
    command.addHelpText("after", `\nExamples:\n${lines.map((line) => `  ${line}`).join("\n")}`);

const withPort =
  (port: number): Extension =>
  (command) =>
    command
      .option("--port <port>", "listen on this port; 0 picks a free one", integerIn(0, 65535), port)
      .option("--host <address>", "listen on this address", "127.0.0.1");

type Definition = (
  command: (usage: string, description: string, ...extensions: Extension[]) => Command,
  finish: (errors: number) => void,
) => Command;

/** Commands resolve to their number of errors. */
const COMMANDS: Readonly<Record<string, Definition>> = {
  init: (command, finish) =>
    command(
      "init [dir]",
      "make a small project; no file is overwritten",
      examples("jslite init", "jslite init shop"),
    ).action(async (dir = ".") => finish(await (await import("../commands/init.js")).init(dir))),

  build: (command, finish) =>
    command(
      "build <files...>",
      "compile JS lite to ESI (files, folders, globs, or - for stdin)",
      withOutputOptions,
      withBannerOption,
      withCompileOptions,
      withInspectOptions,
      (build) =>
        build
          .option("--watch", "build again whenever a file or an import changes")
          .option("--check", "write nothing; print a diff and exit 1 if the output is out of date")
          .option("--source-map", "also write OUTPUT.map")
          .option("--pretty", "break and indent lines where that changes no response")
          .option("--stats", "print bytes and tag counts to stderr")
          .option("--explain", "print what each pass changed to stderr"),
      withCommonOptions,
      examples(
        "jslite build page.js -o page.esi",
        "jslite build src --out-dir dist -O9 --watch",
        "jslite build 'src/**/*.js' --out-dir dist --check",
      ),
    ).action(async (files, flags) => finish(await (await import("../commands/build.js")).build(files, flags))),

  run: (command, finish) =>
    command(
      "run [file]",
      "run a page against one request (without a file, the origin's page)",
      (run) =>
        run
          .option("--url <url>", "the request's path and query, or its whole URL")
          .option("-X, --request <method>", "the request's method")
          .option(
            "-d, --data <body>",
            "make it a POST with this body; @FILE reads a file (repeatable)",
            repeated((part) => part),
          )
          .option("--all-answers", "repeat the request under every answer to the open points; exit 1 if one matters")
          .option("-i, --include", "print the status line and the headers first")
          .option("--root <dir>", "take fragments from this folder (default: the file's)"),
      withLanguageOption,
      withRequestOptions,
      withCompileOptions,
      withBannerOption,
      withCommonOptions,
      examples(
        "jslite run page.js --url '/shop?id=3' -H 'Cookie: plan=pro'",
        "jslite run page.esi -i --geo country_code=DE --trace",
        "jslite run --origin http://127.0.0.1:3000 --url /basket -d item=7",
      ),
    ).action(async (file, flags) => finish(await (await import("../commands/run.js")).runCommand(file, flags))),

  serve: (command, finish) =>
    command(
      "serve [dir]",
      "serve a folder over HTTP, running its ESI and JS-lite pages",
      withPort(8080),
      withLanguageOption,
      withRequestOptions,
      withCompileOptions,
      withCommonOptions,
      examples("jslite serve site", "jslite serve --origin http://127.0.0.1:3000 --alias www.example.com"),
    ).action(async (dir, flags) => finish(await (await import("../commands/serve.js")).serve(dir, flags))),

  coverage: (command, finish) =>
    command(
      "coverage <command...>",
      "run a command, and report which parts of its pages ran",
      (coverage) =>
        coverage
          .option("--out-dir <dir>", "write index.html and lcov.info here", "coverage")
          .option("--force", "replace files that are not from an earlier report")
          .passThroughOptions(),
      examples("jslite coverage npm test", "jslite coverage --out-dir report jslite serve site"),
    ).action(async (args, flags) => finish(await (await import("../commands/coverage.js")).coverage(args, flags))),

  check: (command, finish) =>
    command(
      "check <files...>",
      "find likely mistakes in JS lite and ESI",
      (check) =>
        check
          .option("--fix", "apply the safe fixes")
          .addOption(
            new Option("--format <format>", "print the findings to stdout in this form").choices([
              "text",
              "json",
              "sarif",
            ]),
          )

          .option("--max-warnings <n>", "exit 1 if there are more warnings than this", integerIn(0, 1e9))
          .option("--root <dir>", "look for fragments in this folder (default: the file's)")
          .option("--origin <url>", "take it that this server has the fragments which the root lacks", parseOrigin),
      withLanguageOption,
      withCompileOptions,
      withCommonOptions,
      examples(
        "jslite check src --max-warnings 0",
        "jslite check page.esi --target varnish",
        "jslite check src --format sarif > jslite.sarif",
      ),
    ).action(async (files, flags) => finish(await (await import("../commands/check.js")).checkCommand(files, flags))),

  decompile: (command, finish) =>
    command(
      "decompile <files...>",
      "turn ESI into JS lite",
      withOutputOptions,
      (decompile) =>
        decompile.option("--trim", "leave out white space that only indents ESI tags (changes the response)"),
      withInspectOptions,
      withCommonOptions,
      examples("jslite decompile page.esi -o page.js", "jslite decompile templates --out-dir src"),
    ).action(async (files, flags) =>
      finish(await (await import("../commands/decompile.js")).decompileCommand(files, flags)),
    ),

  fmt: (command, finish) =>
    command(
      "fmt <files...>",
      "format JS lite",
      (fmt) =>
        fmt
          .addOption(new Option("--write", "change the files in place").conflicts("check"))
          .option("--check", "print a diff and exit 1 if a file is not formatted"),
      withDialectOption,
      withCommonOptions,
      examples("jslite fmt src --write", "jslite fmt src --check"),
    ).action(async (files, flags) => finish(await (await import("../commands/fmt.js")).fmt(files, flags))),

  probe: (command, finish) =>
    command(
      "probe [folder]",
      "write pages that question your edge, or turn their responses into a target file",
      (probe) =>
        probe
          .option("-o, --output <path>", "the folder for the pages; with --url or a folder, the target file")
          .option("--force", "replace files that are not the probe's own")
          .option("--src-prefix <url>", "put this before each src, for an engine that cannot follow a relative one")
          .option("--url <url>", "request the pages from under this URL", parseOrigin)
          .option(
            "-H, --header <line>",
            "add a request header, as 'Name: value' (repeatable)",
            pairs(":", "'Name: value'"),
          )
          .option("--timeout <seconds>", "wait this long for each response (default: 10)", integerIn(1, 600))
          .option("--target <engine>", "keep the quirks of this engine (default: akamai)"),
      examples(
        "jslite probe -o public/probe",
        "jslite probe --url https://staging.example.com/probe/ -o edge.json",
        "jslite probe saved -o edge.json",
      ),
    ).action(async (folder, flags) => finish(await (await import("../commands/probe.js")).probe(folder, flags))),

  lsp: (command) =>
    command("lsp", "start the language server on stdio", examples("jslite lsp"))
      .addOption(new Option("--stdio", "accepted because editors pass it").hideHelp())
      .addOption(new Option("--clientProcessId <id>", "accepted because editors pass it").hideHelp())
      .action(async () => (await import("../commands/lsp.js")).lsp(manifest.version)),

  playground: (command, finish) =>
    command(
      "playground",
      "serve the browser playground",
      withPort(8081),
      (playground) => playground.option("-o, --output <file>", "write the page here instead, to host it anywhere"),
      examples("jslite playground", "jslite playground -o public/index.html"),
    ).action(async (flags) => finish(await (await import("../commands/playground.js")).playground(flags))),
};

export const COMMAND_NAMES: readonly string[] = Object.keys(COMMANDS);

export function addCommand(program: Command, name: string, finish: (errors: number) => void): void {
  COMMANDS[name](
    (usage, description, ...extensions) => extend(program.command(usage).description(description), ...extensions),
    finish,
  );
}
