/** The command line's shape. Each command's code is a bundle of its own, loaded only when the command runs. */
import { Command, CommanderError, Option } from "commander";
import { closest } from "../../grammar/diagnostics/suggest.js";
import manifest from "../../package.json" with { type: "json" };
import { reasonOf, UsageError } from "../failure.js";
import { statOf } from "../io/stat.js";
import { isStdin, writeError, writeOutput } from "../io/streams.js";
import { parseOldLevel, spellOutOptions } from "./js2esi.js";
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
  withOutputOption,
  withOutputOptions,
  withRequestOptions,
} from "./options.js";

export type BinName = "jslite" | "js2esi" | "esi2js";

type Extension = (command: Command) => Command;

const extend = (command: Command, ...extensions: Extension[]): Command =>
  extensions.reduce((result, extension) => extension(result), command);

const examples =
  (...lines: string[]): Extension =>
  (command) =>
    command.addHelpText("after", `\nExamples:\n${lines.map((line) => `  ${line}`).join("\n")}`);

const withPort =
  (port: number): Extension =>
  (command) =>
    command
      .option("--port <port>", "listen on this port; 0 picks a free one", integerIn(0, 65535), port)
      .option("--host <address>", "listen on this address", "127.0.0.1");

/** Commands resolve to their number of errors. */
function addCommands(program: Command, finish: (errors: number) => void): void {
  const command = (usage: string, description: string, ...extensions: Extension[]): Command =>
    extend(program.command(usage).description(description), ...extensions);

  command(
    "init [dir]",
    "make a small project; no file is overwritten",
    examples("jslite init", "jslite init shop"),
  ).action(async (dir = ".") => finish(await (await import("../commands/init.js")).init(dir)));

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
  ).action(async (files, flags) => finish(await (await import("../commands/build.js")).build(files, flags)));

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
  ).action(async (file, flags) => finish(await (await import("../commands/run.js")).runCommand(file, flags)));

  command(
    "serve [dir]",
    "serve a folder over HTTP, running its ESI and JS-lite pages",
    withPort(8080),
    withLanguageOption,
    withRequestOptions,
    withCompileOptions,
    withCommonOptions,
    examples("jslite serve site", "jslite serve --origin http://127.0.0.1:3000 --alias www.example.com"),
  ).action(async (dir, flags) => finish(await (await import("../commands/serve.js")).serve(dir, flags)));

  command(
    "coverage <command...>",
    "run a command, and report which parts of its pages ran",
    (coverage) =>
      coverage.option("--out-dir <dir>", "write index.html and lcov.info here", "coverage").passThroughOptions(),
    examples("jslite coverage npm test", "jslite coverage --out-dir report jslite serve site"),
  ).action(async (args, flags) => finish(await (await import("../commands/coverage.js")).coverage(args, flags)));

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
  ).action(async (files, flags) => finish(await (await import("../commands/check.js")).checkCommand(files, flags)));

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
  );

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
  ).action(async (files, flags) => finish(await (await import("../commands/fmt.js")).fmt(files, flags)));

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
  ).action(async (folder, flags) => finish(await (await import("../commands/probe.js")).probe(folder, flags)));

  command("lsp", "start the language server on stdio", examples("jslite lsp"))
    .addOption(new Option("--stdio", "accepted because editors pass it").hideHelp())
    .addOption(new Option("--clientProcessId <id>", "accepted because editors pass it").hideHelp())
    .action(async () => (await import("../commands/lsp.js")).lsp(manifest.version));

  command(
    "playground",
    "serve the browser playground",
    withPort(8081),
    (playground) => playground.option("-o, --output <file>", "write the page here instead, to host it anywhere"),
    examples("jslite playground", "jslite playground -o public/index.html"),
  ).action(async (flags) => finish(await (await import("../commands/playground.js")).playground(flags)));
}

function createProgram(bin: BinName, finish: (errors: number) => void): Command {
  const program = new Command(bin)
    .description(
      bin === "esi2js"
        ? "Turn ESI into JS lite."
        : "Compile JS lite, a restricted JavaScript, to Akamai's Edge Side Includes.",
    )
    .version(manifest.version, "--version", "print the version")
    .exitOverride()
    .configureOutput({ writeOut: writeOutput, writeErr: writeError })
    .showHelpAfterError("(add --help to see the options)")
    .enablePositionalOptions();
  if (bin === "jslite") {
    addCommands(program, finish);
    program.usage("<command> [options]\n       jslite [options] [file]     (js2esi's command line)").helpCommand(true);
    program.hook("preSubcommand", (_, command) => {
      if (program.options.some((option) => program.getOptionValueSource(option.attributeName()) === "cli"))
        throw new UsageError(`options go after the command: jslite ${command.name()} [options]`);
    });
  }
  const usual =
    bin === "jslite"
      ? ["jslite build page.js -o page.esi", "jslite run page.js --url '/shop?id=3'", "jslite check src"]
      : [`${bin} -o OUTPUT FILE`, `${bin} --node FILE`];
  return extend(
    program,
    withOutputOption,
    withBannerOption,
    (command) => withCompileOptions(command, parseOldLevel),
    withInspectOptions,
    withCommonOptions,
    examples(...usual),
  )
    .option("-d, --decompile", "turn ESI into JS lite")
    .argument("[file...]", "the input; stdin if it is - or left out")
    .action(async ([file = "-", ...more]: string[], flags) => {
      const command =
        /^\w+$/.test(file) &&
        closest(
          file,
          program.commands.map((each) => each.name()),
        );
      if (command && more.length > 0) throw new UsageError(`unknown command '${file}'. Did you mean '${command}'?`);
      if (more.length > 0)
        throw new UsageError("this form takes one file. For more, use: jslite build FILES --out-dir DIR");
      if (!isStdin(file) && !statOf(file) && !/[*?{[]/.test(file))
        throw new UsageError(
          `cannot read '${file}': there is no such file${command ? `. Did you mean the command '${command}'?` : ""}`,
        );
      if (flags.decompile || bin === "esi2js")
        finish(await (await import("../commands/decompile.js")).decompileCommand([file], flags));
      else finish(await (await import("../commands/build.js")).build([file], flags));
    });
}

export async function main(bin: BinName, args: string[]): Promise<void> {
  const program = createProgram(bin, (errors) => {
    if (errors > 0) process.exitCode = bin === "jslite" ? 1 : Math.min(100 + errors, 255);
  });
  try {
    if (bin === "jslite" && args.length === 0) program.help({ error: true });
    const isOldForm = !program.commands.some((command) => command.name() === args[0]);
    await program.parseAsync(isOldForm ? spellOutOptions(args, program) : args, { from: "user" });
    // All output has been written. Leaving now spares waiting for V8 to finish its background work.
    if (!["serve", "playground", "lsp"].includes(args[0])) process.exit();
  } catch (error) {
    const isUsage = error instanceof Error && error.name === "UsageError";
    if (!(error instanceof CommanderError))
      writeError(isUsage ? `error: ${error.message}\n` : `error: jslite failed unexpectedly: ${reasonOf(error)}\n`);
    process.exitCode = error instanceof CommanderError ? error.exitCode && 2 : isUsage ? 2 : 1;
  }
}
