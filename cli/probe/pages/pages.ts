/** The files that a user puts on a server: a page for each question, and the fragments that they include. */
import { md5 } from "@noble/hashes/legacy";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils";
import { FEATURE_QUESTIONS } from "./features.js";
import { DEEPEST_INCLUDE, LADDERS, upTo } from "./ladders.js";
import { type AskedPoint, POINT_QUESTIONS } from "./points.js";
import {
  assign,
  type FeatureQuestion,
  holds,
  include,
  type Ladder,
  PARTS,
  type PointQuestion,
  REQUEST,
  show,
  vars,
} from "./question.js";

const pageName = (...words: (string | number)[]): string => `ask-${words.join("-").toLowerCase()}.html`;

/** It asks nothing, and so shows whether the pages are there and are processed. */
export const START_PAGE = pageName("start");
/** It shows what the engine sends for a page that fails. */
export const FAILING_PAGE = pageName("failure");

export const featurePage = ({ list, names, label = names[0] }: FeatureQuestion): string =>
  pageName(list.slice(0, -1), label);
export const rungPage = ({ label }: Ladder, rung: number): string => pageName("limit", label, rung);
export const pointPages = (point: AskedPoint): [page: string, question: PointQuestion][] =>
  ([POINT_QUESTIONS[point]].flat() as PointQuestion[]).map((question, at) => [
    at === 0 ? pageName(point) : pageName(point, at + 1),
    question,
  ]);

const PAGES: [name: string, esi: string][] = [
  [START_PAGE, ""],
  [FAILING_PAGE, show("1/0", "$no_such_function()")],
  ...FEATURE_QUESTIONS.map((question): [string, string] => [featurePage(question), question.esi]),
  ...(Object.keys(POINT_QUESTIONS) as AskedPoint[])
    .flatMap(pointPages)
    .map(([name, { esi }]): [string, string] => [name, esi]),
  ...LADDERS.flatMap((ladder) =>
    ladder.rungs.map((rung): [string, string] => [rungPage(ladder, rung), ladder.esi(rung)]),
  ),
];

const FRAGMENTS: [name: string, esi: string][] = [
  [PARTS.text, "a"],
  [PARTS.markup, "a<esi:remove>b</esi:remove>"],
  [PARTS.scope, vars("a$(x)")],
  [PARTS.query, holds("$(QUERY_STRING{k})=='v'")],
  [PARTS.assign, assign("x", "'a'")],
  ...upTo(DEEPEST_INCLUDE).map((levels): [string, string] => [
    PARTS.depth(levels),
    levels === 1 ? "a" : `a${include(PARTS.depth(levels - 1), "esi")}`,
  ]),
];

/** Changes whenever a question does. */
export const PROBE_VERSION = bytesToHex(md5(utf8ToBytes(JSON.stringify([PAGES, FRAGMENTS, REQUEST])))).slice(0, 8);

/** The token of requests that a user makes by hand. */
export const SAVED_TOKEN = "saved";
export const queryFor = (token: string): string => `${REQUEST.query}&run=${token}`;

/** Any engine removes at least a part of this. */
export const UNPROCESSED = '<esi:remove>unprocessed</esi:remove><esi:comment text="unprocessed"/>';

/**
 * A page repeats its request's token, which a cached copy cannot. Nothing closes `<plaintext>`, so a browser takes
 * no part of a request for markup. Varnish processes only what starts with `<`.
 */
const pageText = (name: string, esi: string): string =>
  `<plaintext>jslite-probe ${PROBE_VERSION} ${name} ${UNPROCESSED} run=${vars("$(QUERY_STRING{run})")};\nanswer:${esi}:end\n`;

export const PAGE_HEAD = /^\s*<plaintext>jslite-probe (\w+) (\S+) (.*?) run=(.*);\r?\nanswer:/;
export const PAGE_END = ":end";
export const FRAGMENT_HEAD = /<jslite-probe (\w+)>/g;

export const README_NAME = "README.txt";
const README_HEAD = "jslite-probe: questions for an ESI engine";

const README = `${README_HEAD}

1. Put the .html files, unchanged, in one folder of a server that has ESI turned on for them.
2. Read the answers:

     jslite probe --url https://HOST/FOLDER/ -o edge.json

   If jslite cannot reach the server, save the responses instead. In this folder, run:

     url=https://HOST/FOLDER
     mkdir -p saved
     for page in ask-*.html ${PARTS.absent}; do
       curl -si -o "saved/$page" "$url/$page?${queryFor(SAVED_TOKEN)}" \\
${Object.entries(REQUEST.headers)
  .map(([name, value]) => `         -H '${name}: ${value}'`)
  .join(" \\\n")}
     done

   and then:

     jslite probe saved -o edge.json

3. Pass --target edge.json to build, check, run and serve, and take the files off the server.

Some pages are meant to fail, and ${PARTS.absent} is meant to be missing.
`;

/** By name. `srcPrefix` goes before each `src`, for an engine that cannot follow a relative one. */
export function probeFiles(srcPrefix = ""): Map<string, string> {
  const located = (esi: string): string => esi.replace(/(?<= (?:src|name)=")(?=part-)/g, () => srcPrefix);
  return new Map([
    ...PAGES.map(([name, esi]): [string, string] => [name, pageText(name, located(esi))]),
    ...FRAGMENTS.map(([name, esi]): [string, string] => [name, `<jslite-probe ${PROBE_VERSION}>${located(esi)}`]),
    [README_NAME, README],
  ]);
}

/** Of any version. A saved response is not one. */
export const isProbeFile = (text: string): boolean =>
  PAGE_HEAD.exec(text)?.[3] === UNPROCESSED || text.search(FRAGMENT_HEAD) === 0 || text.startsWith(README_HEAD);
