/** For source of the js2esi dialect in a file whose extension stands for the other one. */
import { directiveOf, hasDialectExtension } from "../js/dialects.js";
import type { SourceFile, Sources } from "../source/sources.js";
import type { Problem } from "./diagnostic.js";

function isJs2esiForm({ code, span }: Problem, { text, base }: SourceFile): boolean {
  const from = text.slice(span.start - base, span.end - base + 8);
  if (code === "undeclared-name") return /^(?:ARGS\b|\w+\s*=[^=>])/.test(from);
  return code === "not-javascript" || (code === "not-supported" && /^(?:require|eval)\b/.test(from));
}

/** Adds the way back to the first error in each such file that looks like one. */
export function withWayBack(errors: Problem[], sources: Sources): Problem[] {
  const told = new Set<SourceFile>();
  return errors.map((error) => {
    const file = sources.fileAt(error.span.start);
    if (told.has(file) || !hasDialectExtension(file.name) || !isJs2esiForm(error, file) || directiveOf(file.text))
      return error;
    told.add(file);
    return {
      ...error,
      hint: `${error.hint} If the whole file is written for js2esi, start it with \`'use js2esi';\`.`,
    };
  });
}
