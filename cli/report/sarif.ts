import { isAbsolute, normalize, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { catalogue } from "../../grammar/diagnostics/catalogue.js";
import type { CatalogueEntry, Diagnostic, Location } from "../../grammar/diagnostics/diagnostic.js";
import manifest from "../../package.json" with { type: "json" };

/** In any message, a single brace would start a placeholder. */
const messageOf = (text: string): object => ({ text: text.replace(/[{}]/g, "$&$&") });

const artifactOf = (file: string): object => ({
  uri: isAbsolute(file) ? pathToFileURL(file).href : normalize(file).split(sep).map(encodeURIComponent).join("/"),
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
    message: messageOf(`${message}. ${hint}`.trim()),
    locations: [locationOf(diagnostic)],
    relatedLocations: notes.map((note, id) => ({ id, ...locationOf(note), message: messageOf(note.message) })),
    fixes: replacement && [{ artifactChanges: [{ artifactLocation: artifactOf(file), replacements: [replacement] }] }],
  };
}

function ruleOf({ code, summary, severity }: CatalogueEntry): object {
  const advice =
    severity === "warning"
      ? `To allow one case, put a comment that says \`jslite-disable-next-line ${code}\` before it. To allow all, set \`${code}\` to \`off\` under \`rules\` in jslite.config.json.`
      : "The message of each finding says what to change.";
  return {
    id: code,
    shortDescription: messageOf(summary.split(/(?<=\.) (?=[A-Z])/)[0]),
    fullDescription: messageOf(summary),
    help: messageOf(`${summary} ${advice}`),
    defaultConfiguration: { level: severity },
  };
}

/** SARIF 2.1.0, which code-scanning services read. */
export function sarifReport(diagnostics: Diagnostic[]): object {
  const used = new Set(diagnostics.map(({ code }) => code));
  const rules = Object.values(catalogue())
    .flat()
    .filter(({ code }) => used.has(code))
    .map(ruleOf);
  // GitHub makes absolute paths relative to this. Without any, the report is the same in every checkout.
  const hasAbsolutePath = diagnostics.some((each) => [each, ...each.notes].some(({ file }) => isAbsolute(file)));
  const invocation = { executionSuccessful: true, workingDirectory: { uri: pathToFileURL(`.${sep}`).href } };
  return {
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [
      {
        tool: { driver: { name: "jslite", version: manifest.version, rules } },
        invocations: hasAbsolutePath ? [invocation] : undefined,
        columnKind: "utf16CodeUnits",
        results: diagnostics.map(resultOf),
      },
    ],
  };
}
