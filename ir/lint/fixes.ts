import type { Fix } from "../../grammar/diagnostics/diagnostic.js";
import type { Sources } from "../../grammar/source/sources.js";
import type { Span } from "../../grammar/source/span.js";

/** Respells a word that `at` ends with, quotes and brackets aside. There is no fix if the word came from elsewhere. */
export function respelling(sources: Sources, at: Span, word: string, better: string | undefined): Fix | undefined {
  const source = sources.text(at);
  const index = source.lastIndexOf(word);
  const isWritten = index >= 0 && /^['"`\]]*$/.test(source.slice(index + word.length));
  const start = at.start + index;
  return better && isWritten ? { start, end: start + word.length, text: better, safe: false } : undefined;
}
