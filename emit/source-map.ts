import { addMapping, GenMapping, setSourceContent, toEncodedMap } from "@jridgewell/gen-mapping";
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import type { Location } from "../grammar/diagnostics/diagnostic.js";
import { SourceFile, Sources } from "../grammar/source/sources.js";
import type { Mark } from "./esi-writer.js";

/** A version 3 source map. */
export interface SourceMap {
  version: 3;
  file?: string;
  sources: string[];
  sourcesContent: string[];
  names: string[];
  mappings: string;
}

export function buildSourceMap(code: string, marks: readonly Mark[], sources: Sources): SourceMap {
  const output = new SourceFile("", code, 0);
  const map = new GenMapping();
  const files = new Map<string, string>();
  for (const [at, { generated, source }] of marks.entries()) {
    if (marks[at + 1]?.generated === generated) continue;
    const file = sources.fileAt(source);
    const from = file.position(source);
    const to = output.position(generated);
    if (!files.has(file.name)) setSourceContent(map, file.name, file.text);
    files.set(file.name, file.text);
    addMapping(map, {
      generated: { line: to.line, column: to.column - 1 },
      source: file.name,
      original: { line: from.line, column: from.column - 1 },
    });
  }
  return {
    version: 3,
    sources: [...files.keys()],
    sourcesContent: [...files.values()],
    names: [],
    mappings: toEncodedMap(map).mappings,
  };
}

/** Makes a function that finds the statement of the source from which a place in the output came. */
export function sourceLocator(map: SourceMap): (generated: Location) => Location {
  const tracer = new TraceMap({ ...map, sources: map.sources.map((_, index) => String(index)) });
  const files = map.sources.map((name, index) => new SourceFile(name, map.sourcesContent[index], 0));
  return (generated) => {
    const { source, line, column } = originalPositionFor(tracer, {
      line: generated.line,
      column: generated.column - 1,
    });
    if (source === null) return generated;
    const file = files[Number(source)];
    const start = file.offset({ line, column: column + 1 });
    const sources = new Sources();
    sources.add(file);
    return sources.locate(sources.restOfLine(start));
  };
}
