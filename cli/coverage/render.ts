/** Makes the reports with Istanbul's reporters, in memory, since those would write over whatever is in their way. */
import { readFileSync } from "node:fs";
import { createCoverageMap, type FileCoverageData } from "istanbul-lib-coverage";
import { createContext } from "istanbul-lib-report";
import HtmlReport from "istanbul-reports/lib/html/index.js";
import LcovReport from "istanbul-reports/lib/lcovonly/index.js";
import TextReport from "istanbul-reports/lib/text/index.js";
import type { FileCoverage } from "../../ir/evaluate/coverage.js";

const contextOf = (files: Iterable<FileCoverage>): ReturnType<typeof createContext> => {
  const coverageMap = createCoverageMap();
  // Merging changes what it is given.
  for (const file of files) coverageMap.addFileCoverage(structuredClone(file) as FileCoverageData);
  return createContext({ coverageMap });
};

/** Prints a summary to stdout. */
export function printTable(files: Iterable<FileCoverage>): void {
  new TextReport({ maxCols: process.stdout.columns || 120 }).execute(contextOf(files));
}

/** Adds up the counts. Gives `lcov.info`, `index.html` and the files that it leads to, by their relative paths. */
export function renderReports(files: Iterable<FileCoverage>): Map<string, Buffer> {
  const rendered = new Map<string, Buffer>();
  const writer = {
    copyFile: (source: string, name: string, header = "") =>
      rendered.set(name, Buffer.concat([Buffer.from(header), readFileSync(source)])),
    writeFile(name: string) {
      const pieces: string[] = [];
      return {
        write: (text: string) => pieces.push(text),
        println: (line: string) => pieces.push(line, "\n"),
        close: () => rendered.set(name, Buffer.from(pieces.join(""))),
      };
    },
  };
  const context = Object.defineProperty(contextOf(files), "writer", { value: writer });
  for (const report of [new LcovReport({}), new HtmlReport({})]) report.execute(context);
  return rendered;
}
