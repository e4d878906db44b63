/** Whether an engine has each tag, operator, function and request variable. No sample rests on an open point. */
import type { BuiltinName } from "../../../grammar/esi/builtins.js";
import {
  assign,
  attempt,
  define,
  FAILS,
  type FeatureQuestion,
  foreach,
  holds,
  include,
  PARTS,
  type Pattern,
  show,
  vars,
} from "./question.js";

type Sample = [esi: string, has: Pattern, more?: Partial<FeatureQuestion>];

export const INLINE_SAMPLE = `<esi:inline name="part-inline.html" fetchable="no">a</esi:inline>${include("part-inline.html")}`;

/** An engine may drop the tags that it does not know and keep their bodies, so no sample gives just its own text. */
const TAGS: Record<string, Sample> = {
  // Every engine has it. If it gives nothing, the fragment is out of reach.
  include: [include(PARTS.text), "a", { lacks: [] }],
  remove: ["a<esi:remove>b</esi:remove>c", "ac"],
  comment: ['a<esi:comment text="b"/>c', "ac"],
  hidden: ["a<!--esi b-->c", /^a ?bc$/],
  vars: [vars("a$(QUERY_STRING{unset})b"), "ab"],
  "choose when otherwise": [holds("1==1", "1==2"), "yn"],
  "try attempt except": [attempt("a", "b"), "a"],
  inline: [INLINE_SAMPLE, "aa"],
  assign: [show("'a'"), "a"],
  text: ['<esi:text><esi:comment text="a"/></esi:text>', '<esi:comment text="a"/>'],
  eval: [`<esi:eval src="${PARTS.assign}"/>${vars("$(x)")}`, "a", { needs: ["assign", "include"] }],
  param: [`<esi:include src="${PARTS.text}"><esi:param name="k" value="v"/></esi:include>`, "a", { needs: ["assign"] }],
  foreach: [foreach("[1,2]", "a"), "aa"],
  break: [foreach("[1,2]", "a<esi:break/>"), "a"],
  "function return": [define("f", "", "'a'") + vars("$f()"), "a"],
};

const tests = (label: string, has: string, ...samples: string[]): Sample => [holds(...samples), has, { label }];
const gives = (label: string, sample: string, has: string): Sample => [show(sample), has, { label }];
const pairsFor = (operator: string): string[] => [`1${operator}2`, `2${operator}2`, `2${operator}1`];
const truthsFor = (operator: string): string[] =>
  ["(1==1)#(1==1)", "(1==1)#(1==2)", "(1==2)#(1==1)", "(1==2)#(1==2)"].map((test) => test.replace("#", operator));

const OPERATORS: Record<string, Sample> = {
  "==": tests("equal", "nyn", ...pairsFor("==")),
  "!=": tests("unequal", "yny", ...pairsFor("!=")),
  "<": tests("less", "ynn", ...pairsFor("<")),
  "<=": tests("at-most", "yyn", ...pairsFor("<=")),
  ">": tests("greater", "nny", ...pairsFor(">")),
  ">=": tests("at-least", "nyy", ...pairsFor(">=")),
  has: tests("has", "yn", "'abc' has 'b'", "'abc' has 'B'"),
  has_i: tests("has_i", "yn", "'abc' has_i 'B'", "'abc' has_i 'd'"),
  matches: tests("matches", "yn", "'abc' matches 'a.c'", "'abc' matches 'A.c'"),
  matches_i: tests("matches_i", "yn", "'abc' matches_i 'A.c'", "'abc' matches_i 'A.d'"),
  "!": tests("not", "yn", "!$(QUERY_STRING{unset})", "!'a'"),
  "&&": tests("double-and", "ynnn", ...truthsFor("&&")),
  "||": tests("double-or", "yyyn", ...truthsFor("||")),
  "&": tests("and", "ynnn", ...truthsFor("&")),
  "|": tests("or", "yyyn", ...truthsFor("|")),
  "+": gives("plus", "7+2", "9"),
  "-": gives("minus", "7-2", "5"),
  "*": gives("times", "7*2", "14"),
  "/": gives("divide", "8/2", "4"),
  "%": gives("remainder", "7%4", "3"),
  "^": gives("xor", "6^3", "5"),
  "~": gives("complement", "~6", "-7"),
  "<<": gives("shift-left", "3<<2", "12"),
  ">>": gives("shift-right", "12>>2", "3"),
};

const call = (text: string, has: Pattern): Sample => [vars(text), has];

const FUNCTIONS: Record<BuiltinName, Sample> = {
  len: call("$len('abc')", "3"),
  substr: call("$substr('abc',1)", "bc"),
  index: call("$index('abb','b')", "1"),
  rindex: call("$rindex('abb','b')", "2"),
  string_split: [assign("x", "$string_split('a-b','-')") + vars("$(x{1})"), "b"],
  join: call("$join(['a','b'],'-')", "a-b"),
  replace: call("$replace('aba','a','c')", "cbc"),
  lower: call("$lower('Ab')", "ab"),
  upper: call("$upper('Ab')", "AB"),
  strip: call("a$strip(' b ')c", "abc"),
  lstrip: call("a$lstrip(' b ')c", "ab c"),
  rstrip: call("a$rstrip(' b ')c", "a bc"),
  int: call("$int('12')", "12"),
  str: call("$str(12)", "12"),
  exists: [holds("$exists('a')", "$exists($(unset))"), "yn"],
  is_empty: [holds("$is_empty('')", "$is_empty('a')"), "yn"],
  list_delitem: [assign("x", "['a','a']") + assign("y", "$list_delitem($(x),0)") + vars("$(y{0})"), "a"],
  rand: call("$rand(1)", "0"),
  last_rand: call("$rand(1)$last_rand()", "00"),
  dollar: call("$dollar()", "$"),
  dquote: call("$dquote()", '"'),
  squote: call("$squote()", "'"),
  url_encode: call("$url_encode('a b')", "a%20b"),
  url_decode: call("$url_decode('a%20b')", "a b"),
  html_encode: call("$html_encode('a&b')", "a&amp;b"),
  html_decode: call("$html_decode('a&amp;b')", "a&b"),
  base64_encode: call("$base64_encode('abc')", "YWJj"),
  base64_decode: call("$base64_decode('YWJj')", "abc"),
  digest_md5: [assign("x", "$digest_md5('a')") + vars("$(x{0})"), "-1183465204"],
  digest_md5_hex: call("$digest_md5_hex('a')", "0cc175b9c0f1b6a831c399e269772661"),
  bin_int: call("$bin_int(1684234849)", "abcd"),
  convert_to_unicode: call("$convert_to_unicode('a')", "a"),
  convert_from_unicode: call("$convert_from_unicode('a')", "a"),
  time: call("$time()", /^\d+$/),
  http_time: call("$http_time(86400)", "Fri, 02 Jan 1970 00:00:00 GMT"),
  strftime: call("$strftime(864000,'%Y')", "1970"),
  add_header: call("a$add_header('X-Jslite-Probe','1')", "a"),
  set_response_code: call("a$set_response_code(200)", "a"),
  set_redirect: call(`a$set_redirect('${PARTS.text}')$set_response_code(200)`, "a"),
  add_cachebusting_header: call("a$add_cachebusting_header()", "a"),
};

/** A function that gives some other value is there, but is not the one that jslite knows. */
const NO_SUCH_FUNCTION: Pattern[] = [FAILS, "", "yy", "nn", /\$\w+\(/];

/** Only whether it is set is printed, so that no page gives a visitor's headers away. */
const isSet = (reference: string, more?: Partial<FeatureQuestion>): Sample => [holds(`$(${reference})`), "y", more];
/** For a variable that an engine may have and still leave unset. */
const unsetIf = (cause: string): Partial<FeatureQuestion> => ({
  lacks: [FAILS],
  unclear: { n: `it was not set, so either the engine lacks it or ${cause}` },
});
/** The cookie shows that the probe's headers were sent, and reached the engine. */
const SENT = { needs: ["HTTP_COOKIE"] };

const VARIABLES: Record<string, Sample> = {
  QUERY_STRING: isSet("QUERY_STRING{s}", unsetIf("the query did not reach it")),
  HTTP_COOKIE: isSet("HTTP_COOKIE{probe}", unsetIf("the cookie did not reach it")),
  HTTP_HOST: isSet("HTTP_HOST"),
  HTTP_REFERER: isSet("HTTP_REFERER", SENT),
  HTTP_USER_AGENT: isSet("HTTP_USER_AGENT", SENT),
  HTTP_ACCEPT_LANGUAGE: isSet("HTTP_ACCEPT_LANGUAGE", SENT),
  "HTTP_*": isSet("HTTP_X_JSLITE_PROBE", { ...SENT, label: "any-header" }),
  REQUEST_METHOD: isSet("REQUEST_METHOD"),
  REQUEST_PATH: isSet("REQUEST_PATH"),
  REMOTE_ADDR: isSet("REMOTE_ADDR"),
  GEO: isSet("GEO{country_code}", { ...unsetIf("it does not know where this client is"), needs: ["REMOTE_ADDR"] }),
};

const questionsOf = (
  list: FeatureQuestion["list"],
  samples: Record<string, Sample>,
  lacks?: Pattern[],
): FeatureQuestion[] =>
  Object.entries(samples).map(([names, [esi, has, more]]) => ({
    list,
    names: names.split(" "),
    esi,
    has,
    lacks,
    ...more,
  }));

export const FEATURE_QUESTIONS: readonly FeatureQuestion[] = [
  ...questionsOf("tags", TAGS),
  ...questionsOf("operators", OPERATORS),
  ...questionsOf("functions", FUNCTIONS, NO_SUCH_FUNCTION),
  ...questionsOf("variables", VARIABLES),
];

/** Features that get no page. Each is taken to be absent where the one that it comes with is. */
export const UNASKED_FEATURES: Readonly<Record<string, { comesWith: string; reason: string }>> = {
  debug: { comesWith: "assign", reason: "its report would show the edge's internals to any visitor" },
};
