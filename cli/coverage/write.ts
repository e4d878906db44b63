/** Writes coverage with Istanbul's reporters. */
import { createCoverageMap, type FileCoverageData } from "istanbul-lib-coverage";
import { createContext } from "istanbul-lib-report";
import HtmlReport from "istanbul-reports/lib/html/index.js";
import LcovReport from "istanbul-reports/lib/lcovonly/index.js";
import TextReport from "istanbul-reports/lib/text/index.js";
import type { FileCoverage } from "../../ir/evaluate/coverage.js";

/** Adds up the counts, and writes `lcov.info` and `index.html`. With `printsTable`, a summary goes to stdout. */
export function writeReports(files: Iterable<FileCoverage>, dir: string, printsTable: boolean): void {
  const coverageMap = createCoverageMap();
  // Merging changes what it is given.
  for (const file of files) coverageMap.addFileCoverage(structuredClone(file) as FileCoverageData);
  const context = createContext({ dir, coverageMap });
  const table = printsTable ? [new TextReport({ maxCols: process.stdout.columns || 120 })] : [];
  for (const report of [new LcovReport({}), new HtmlReport({}), ...table]) report.execute(context);
}
