/** Reads the request's fields, and says what is wrong with them. */
import { quoted } from "../../grammar/diagnostics/diagnostic.js";
import { SITE } from "./files.js";
import type { Finding } from "./finding.js";
import type { State } from "./state.js";

type Pair = [name: string, value: string];

interface List {
  field: "headers" | "geo";
  item: RegExp;
  separator: string;
  label(text: string, start: number): string;
  hint: string;
  /** Completes "… is left out, because". */
  faultOf(pair: Pair): string | undefined;
  /** What may surprise about a pair that is kept. */
  doubtOf?(pair: Pair, earlier: Pair[]): string | undefined;
}

const HEADERS: List = {
  field: "headers",
  item: /\S.*/g,
  separator: ":",
  label: (text, start) => `Headers, line ${text.slice(0, start).split("\n").length}`,
  hint: "Write each header on a line of its own, as `Name: value`.",
  faultOf([name, value]) {
    if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name)) return `${quoted(name)} cannot be the name of a header`;
    return /[^\t -~\x80-\uffff]/.test(value) ? "its value has a control character" : undefined;
  },
};

const GEO: List = {
  field: "geo",
  item: /[^\s,][^,]*/g,
  separator: "=",
  label: () => "GEO",
  hint: "Write each key once, as in `country_code=DE, city=BERLIN`.",
  faultOf: ([key]) => (/^[\w.-]+$/.test(key) ? undefined : `${quoted(key)} cannot be a key`),
  doubtOf([key, value], earlier) {
    if (value.includes("=")) return `All of ${quoted(value)} is the value of ${quoted(key)}, as no comma ends it`;
    return earlier.some(([each]) => each === key) ? `This replaces the earlier value of ${quoted(key)}` : undefined;
  },
};

function readList(list: List, text: string, findings: Finding[]): Pair[] {
  const { field, separator, hint } = list;
  const pairs: Pair[] = [];
  for (const { 0: match, index: start } of text.matchAll(list.item)) {
    const item = match.trimEnd();
    const at = item.indexOf(separator);
    const pair: Pair = [item.slice(0, at).trim(), item.slice(at + 1).trim()];
    const fault = at < 0 ? `it has no \`${separator}\`` : at === 0 ? "it has no name" : list.faultOf(pair);
    const message = fault ? `${quoted(item)} is left out, because ${fault}` : list.doubtOf?.(pair, pairs);
    const place = { kind: "request", field, start, end: start + item.length } as const;
    if (message) findings.push({ severity: "warning", label: list.label(text, start), message, hint, place });
    if (!fault) pairs.push(pair);
  }
  return pairs;
}

interface Request {
  url: string;
  /** A list, since a name may be repeated. */
  headers: Pair[];
  geo: Record<string, string>;
}

export function readRequest({ url, headers, geo }: State): { request: Request; findings: Finding[] } {
  const findings: Finding[] = [];
  const request = {
    url,
    headers: readList(HEADERS, headers, findings),
    geo: Object.fromEntries(readList(GEO, geo, findings)),
  };
  return { request, findings };
}

/** The URL field after a visitor has followed a link in the response. Undefined if the link leaves the site. */
export function urlAfter(state: State, href: string): string | undefined {
  const isWhole = /^https?:\/\//i.test(state.url) && URL.canParse(state.url);
  const host = readRequest(state).request.headers.find(([name]) => name.toLowerCase() === "host")?.[1];
  const site = host && URL.canParse(`http://${host}`) ? `http://${host}` : SITE;
  const page = new URL(isWhole ? state.url : `${site}/${state.url.replace(/^\//, "")}`);
  const target = URL.canParse(href, page.href) ? new URL(href, page) : undefined;
  if (target?.host !== page.host || !/^https?:$/.test(target.protocol)) return undefined;
  return (isWhole ? target.origin : "") + target.pathname + target.search;
}
