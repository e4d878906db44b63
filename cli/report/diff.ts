import { structuredPatch } from "diff";
import { chalkFor } from "./colours.js";
import { printable } from "./render.js";

/** Past this many changed lines a diff would take long to make and be of no use to read. */
const MOST_EDITS = 2000;

/** ESI has no line breaks of its own, so it is compared a tag to a line. */
export const splitAtTags = (esi: string): string => (esi ? `${esi.replace(/(?<!^)(?=<\/?esi:)/g, "\n")}\n` : "");

/** A unified diff, coloured for the stream that it goes to. */
export function renderDiff(
  names: [before: string, after: string],
  before: string,
  after: string,
  stream: "stdout" | "stderr",
): string {
  const { bold, cyan, green, red } = chalkFor(stream);
  const patch = structuredPatch("", "", before, after, "", "", { context: 2, maxEditLength: MOST_EDITS });
  const paint = (line: string): string =>
    line.startsWith("+") ? green(line) : line.startsWith("-") ? red(line) : line;
  const lines = patch?.hunks.flatMap((hunk) => [
    cyan(`@@ -${hunk.oldStart},${hunk.oldLines} +${hunk.newStart},${hunk.newLines} @@`),
    ...hunk.lines.map((line) => paint(printable(line.replaceAll("\r", "␍")))),
  ]);
  return `${[bold(`--- ${names[0]}`), bold(`+++ ${names[1]}`), ...(lines ?? [`(more than ${MOST_EDITS} lines differ)`])].join("\n")}\n`;
}
