/** Everything that the user can change. It lives in the URL's fragment, which is never sent to a server. */
import lzString from "lz-string";
import { directiveOf } from "../../grammar/js/dialects.js";

/** The levels that differ from one another. */
export const LEVELS = [0, 3, 7, 8, 9];

/** What diagnostics call the text in the editor. In the javascript dialect it may have types and JSX. */
export const filenameOf = (source: string): string => (directiveOf(source) === "javascript" ? "page.tsx" : "page");

export interface State {
  language: "js" | "esi";
  source: string;
  level: number;
  /** Whether ESI is laid out for reading. Links that do not say get that. */
  pretty: boolean;
  url: string;
  /** `Name: value`, a header to a line. */
  headers: string;
  /** `key=value`, separated by commas. */
  geo: string;
}

export const encodeState = (state: State): string => lzString.compressToEncodedURIComponent(JSON.stringify(state));

/** A link may be damaged or come from anyone, so each field is checked. */
export function decodeState(fragment: string, defaults: State): State {
  try {
    const stored: Record<string, unknown> = JSON.parse(lzString.decompressFromEncodedURIComponent(fragment));
    const text = (key: "source" | "url" | "headers" | "geo"): string =>
      typeof stored[key] === "string" ? stored[key] : defaults[key];
    const level = LEVELS.find((each) => each === stored.level) ?? defaults.level;
    return {
      language: stored.language === "esi" ? "esi" : "js",
      level,
      pretty: stored.pretty !== false,
      source: text("source"),
      url: text("url"),
      headers: text("headers"),
      geo: text("geo"),
    };
  } catch {
    return defaults;
  }
}
