/** What js2esi's command line accepted, by way of Python's argparse, and commander does not. */
import type { Command } from "commander";
import { UsageError } from "../failure.js";
import { integerIn } from "./options.js";

const LONG_OPTIONS = [
  "help",
  "version",
  "verbose",
  "quiet",
  "lex",
  "node",
  "decompile",
  "no-warning",
  "library",
  "optimize",
  "output",
];

/** Any integer is a level. */
export const parseOldLevel = (text: string): number =>
  /^\s*[-+]?\d+\s*$/.test(text) ? Math.min(Math.max(Number(text), 0), 9) : integerIn(0, 9)(text);

function spellOut(argument: string, command: Command): string {
  const [, name, value] = /^--([\w-]+)(=.*)?$/s.exec(argument) ?? [];
  if (!name) return argument.replace(/^(-[a-z]*?[OLo])=/, "$1");
  if (command.options.some(({ long }) => long === `--${name}`)) return argument;
  const candidates = LONG_OPTIONS.filter((option) => option.startsWith(name)).map((option) => `--${option}`);
  if (candidates.length > 1) throw new UsageError(`'--${name}' could be ${candidates.join(" or ")}`);
  return candidates.length === 1 ? candidates[0] + (value ?? "") : argument;
}

/** Completes abbreviated long options, and drops the `=` of `-O=9`. */
export function spellOutOptions(args: string[], command: Command): string[] {
  const spelt: string[] = [];
  for (const argument of args) {
    const previous = spelt.at(-1);
    const isValue = command.options.some(
      ({ required, long, short }) => required && previous && [long, short].includes(previous),
    );
    spelt.push(isValue || spelt.includes("--") ? argument : spellOut(argument, command));
  }
  return spelt;
}
