/** Everything that the user can change, and the link that holds it: the URL's fragment, which no server is sent. */
import { md5 } from "@noble/hashes/legacy";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils";
import lzString from "lz-string";
import { directiveOf } from "../../grammar/js/dialects.js";
import type { SideFile } from "./files.js";
import { impliedFiles } from "./first-links.js";

/** The levels that differ from one another. */
export const LEVELS = [0, 3, 7, 8, 9];

export interface State {
  language: "js" | "esi";
  /** That of a page in JS lite. Without one, the directive chooses the dialect. */
  extension: "" | ".ts" | ".tsx";
  source: string;
  files: readonly SideFile[];
  level: number;
  /** Whether ESI is laid out for reading. */
  pretty: boolean;
  url: string;
  /** `Name: value`, a header to a line. */
  headers: string;
  /** `key=value`, separated by commas. */
  geo: string;
}

/** It also gives the fields that a link leaves out. */
export const BLANK: State = {
  language: "js",
  extension: "",
  source: "",
  files: [],
  level: 7,
  pretty: true,
  url: "/",
  headers: "",
  geo: "",
};

/** What the compiler calls the page. After the directive alone, it may have types and JSX. */
export function filenameOf({ language, extension, source }: State): string {
  if (language === "esi") return "page";
  return `page${extension || (directiveOf(source) === "javascript" ? ".tsx" : "")}`;
}

const isText = (value: unknown): boolean => typeof value === "string";

const FIELDS = new Map<string, (value: unknown) => boolean>(
  Object.entries({
    language: (value) => value === "js" || value === "esi",
    extension: (value) => value === "" || value === ".ts" || value === ".tsx",
    source: isText,
    files: (value) => Array.isArray(value) && value.every((file) => isText(file?.path) && isText(file?.text)),
    level: (value) => LEVELS.some((level) => level === value),
    pretty: (value) => typeof value === "boolean",
    url: isText,
    headers: isText,
    geo: isText,
  } satisfies Record<keyof State, (value: unknown) => boolean>),
);

/** The text may come from anyone, so each field is checked. */
export function parseFields(json: string): (Partial<State> & Pick<State, "source">) | undefined {
  try {
    const stored = JSON.parse(json);
    return "source" in stored && Object.entries(stored).every(([key, value]) => FIELDS.get(key)?.(value))
      ? stored
      : undefined;
  } catch {
    return undefined;
  }
}

export type LinkFault = "damaged" | "newer";

/** The first format is the compressed JSON alone. Later ones are `vN.COMPRESSED.CHECKSUM`. */
const VERSION = 2;

const checksumOf = (compressed: string): string => bytesToHex(md5(utf8ToBytes(compressed))).slice(0, 8);

export function encodeState(state: State): string {
  const compressed = lzString.compressToEncodedURIComponent(JSON.stringify(state));
  return `v${VERSION}.${compressed}.${checksumOf(compressed)}`;
}

function decompress(compressed: string): string {
  try {
    return lzString.decompressFromEncodedURIComponent(compressed) ?? "";
  } catch {
    return "";
  }
}

function decodeFirstFormat(link: string, examples: Record<string, string>): State | LinkFault {
  const json = decompress(link);
  const fields = parseFields(json);
  // For want of a checksum: most changed links are not what their own content compresses to.
  const whole = lzString.compressToEncodedURIComponent(json);
  if (!fields || !(link.startsWith(whole) || whole.startsWith(link))) return "damaged";
  return { ...BLANK, files: impliedFiles(fields.source, !("pretty" in fields), examples), ...fields };
}

/** `examples` are the files by path that a link of the first format may rely on. */
export function decodeState(fragment: string, examples: Record<string, string>): State | LinkFault {
  // Mail and chat programs escape these two characters.
  const link = fragment.replace(/%2[b0]/gi, "+").replaceAll("%24", "$");
  const version = /^v(\d+)\./.exec(link)?.[1];
  if (version === undefined) return decodeFirstFormat(link, examples);
  if (Number(version) > VERSION) return "newer";
  const [, compressed, checksum = ""] = link.split(".");
  const fields = checksum.startsWith(checksumOf(compressed)) && parseFields(decompress(compressed));
  return fields ? { ...BLANK, ...fields } : "damaged";
}
