import { isAbsolute } from "node:path";
import { pathToFileURL } from "node:url";
import { catalogue } from "../grammar/diagnostics/catalogue.js";
import type { Diagnostic, Location } from "../grammar/diagnostics/diagnostic.js";
import manifest from "../package.json" with { type: "json" };

const artifactOf = (file: string): object => ({
  uri: isAbsolute(file) ? pathToFileURL(file).href : file.split(/[\\/]/).map(encodeURIComponent).join("/"),
});

const locationOf = ({ file, line, column, endLine, endColumn }: Location): object => ({
  physicalLocation: {
    artifactLocation: artifactOf(file),
    region: { startLine: line, startColumn: column, endLine, endColumn },
  },
});

function resultOf(diagnostic: Diagnostic): object {
  const { code, severity, message, hint, notes, fix, file } = diagnostic;
  const replacement = fix && {
    deletedRegion: { charOffset: fix.start, charLength: fix.end - fix.start },
    insertedContent: { text: fix.text },
  };
  return {
    ruleId: code,
    level: severity,
    message: { text: `${message}. ${hint}`.trim() },
    locations: [locationOf(diagnostic)],
    relatedLocations: notes.map((note, id) => ({ id, ...locationOf(note), message: { text: note.message } })),
    fixes: replacement && [{ artifactChanges: [{ artifactLocation: artifactOf(file), replacements: [replacement] }] }],
  };
}

/** SARIF 2.1.0, which code-scanning services read. */
export function sarifReport(diagnostics: Diagnostic[]): object {
  const used = new Set(diagnostics.map(({ code }) => code));
  const rules = Object.values(catalogue())
    .flat()
    .filter(({ code }) => used.has(code))
    .map(({ code, summary, severity }) => ({
      id: code,
      shortDescription: { text: summary },
      defaultConfiguration: { level: severity },
    }));
  return {
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [
      {
        tool: { driver: { name: "jslite", version: manifest.version, rules } },
        columnKind: "utf16CodeUnits",
        results: diagnostics.map(resultOf),
      },
    ],
  };
}
