/** The command line's shape, in jslite's form and in js2esi's. */
import { Command, CommanderError } from "commander";
import { closest } from "../../grammar/diagnostics/suggest.js";
import manifest from "../../package.json" with { type: "json" };
import { reasonOf, UsageError } from "../failure.js";
import { statOf } from "../io/stat.js";
import { isStdin, writeError, writeOutput } from "../io/streams.js";
import { addCommand, COMMAND_NAMES, examples, extend } from "./commands.js";
import { parseOldLevel, spellOutOptions } from "./js2esi.js";
import {
  withBannerOption,
  withCommonOptions,
  withCompileOptions,
  withInspectOptions,
  withOutputOption,
} from "./options.js";

export type BinName = "jslite" | "js2esi" | "esi2js";

/** With a command `named`, nothing else is defined, since that would take a good part of a short run. */
function createProgram(bin: BinName, named: string | undefined, finish: (errors: number) => void): Command {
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
  if (named) {
    addCommand(program, named, finish);
    return program;
  }
  if (bin === "jslite") {
    for (const name of COMMAND_NAMES) addCommand(program, name, finish);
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
  const named = bin === "jslite" && COMMAND_NAMES.includes(args[0]) ? args[0] : undefined;
  const program = createProgram(bin, named, (errors) => {
    if (errors > 0) process.exitCode = bin === "jslite" ? 1 : Math.min(100 + errors, 255);
  });
  try {
    if (bin === "jslite" && args.length === 0) program.help({ error: true });
    await program.parseAsync(named ? args : spellOutOptions(args, program), { from: "user" });
    // All output has been written. Leaving now spares waiting for V8 to finish its background work.
    if (!["serve", "playground", "lsp"].includes(args[0])) process.exit();
  } catch (error) {
    const isUsage = error instanceof Error && error.name === "UsageError";
    if (!(error instanceof CommanderError))
      writeError(isUsage ? `error: ${error.message}\n` : `error: jslite failed unexpectedly: ${reasonOf(error)}\n`);
    process.exitCode = error instanceof CommanderError ? error.exitCode && 2 : isUsage ? 2 : 1;
  }
}
