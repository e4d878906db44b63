/** A question for each open point. A sample gives the same outcome whatever the answers to the other points are. */
import type { Unknown } from "../../../grammar/esi/unknowns.js";
import { INLINE_SAMPLE } from "./features.js";
import { nestedCalls } from "./ladders.js";
import {
  assign,
  attempt,
  define,
  FAILS,
  foreach,
  holds,
  include,
  PARTS,
  type PointQuestion,
  show,
  vars,
} from "./question.js";

export const UNASKED_POINTS = {
  "other-dca": "it depends on the processors that the property has, and on their input",
} as const satisfies Partial<Record<Unknown, string>>;

export type AskedPoint = Exclude<Unknown, keyof typeof UNASKED_POINTS>;

/** Unset even for an engine that has no variables of its own. */
const UNSET = "$(QUERY_STRING{unset})";

const logicalValue = (or: string): PointQuestion<"logical-value"> => ({
  esi: show(`''${or}'b'`),
  needs: [or],
  answers: { truth: /^(1|true)$/, operand: "b" },
});

const shortCircuit = (and: string): PointQuestion<"short-circuit"> => ({
  esi: assign("x", "$rand(1)") + holds(`(1==2)${and}($rand(2000000000)==0)`, "$last_rand()==0"),
  needs: [and],
  answers: { skips: "ny", evaluates: "nn" },
});

/** Of several questions, the first that the engine has the features for is asked. */
export const POINT_QUESTIONS: { readonly [Point in AskedPoint]: PointQuestion<Point> | PointQuestion<Point>[] } = {
  overflow: {
    esi: show("2147483647+1", "65536*65536"),
    needs: ["+", "*"],
    answers: { wraps: "-2147483648 0", fails: FAILS, grows: "2147483648 4294967296" },
  },
  "negative-division": {
    esi: show("(0-7)/2", "(0-7)%3", "7/(0-2)", "7%(0-3)"),
    needs: ["-", "/", "%"],
    answers: { truncates: "-3 -1 -3 1", floors: "-4 2 -4 -2" },
  },
  "boolean-value": {
    esi: show("1==1", "(1==1)+1"),
    needs: ["+"],
    answers: { integer: "1 2", word: "true true1", distinct: "true 2" },
  },
  "logical-value": [logicalValue("||"), logicalValue("|")],
  "short-circuit": [shortCircuit("&&"), shortCircuit("&")],
  precedence: { esi: show("2+3*4"), needs: ["+", "*"], answers: { usual: "14", "left-to-right": "20" } },
  negation: {
    // The first two show that `!` can stand before a comparison at all.
    esi: holds("!(1==2)", "!(1==1)", "!1==2"),
    needs: ["!"],
    answers: { comparison: "yny", operand: "ynn" },
  },
  "bare-operation": {
    esi: foreach("[1+1]", "$(item)") + foreach("[0..2-1]", "$(item)"),
    needs: ["+", "-"],
    answers: { allowed: "201", fails: FAILS },
  },
  "numeric-string": {
    esi: holds("'10'>9", "10>'9'"),
    needs: [">"],
    answers: { numbers: "yy", text: "nn", "left-type": "ny" },
  },
  "digit-comparison": { esi: holds("'10'>'9'", "'01'=='1'"), needs: [">"], answers: { text: "nn", numbers: "yy" } },
  "empty-comparison": {
    esi: holds(`${UNSET}==''`, `${UNSET}!='a'`, "''==''"),
    needs: ["!="],
    answers: { "unset-differs": "nyy", "unset-is-empty": "yyy", false: "nnn" },
  },
  "mixed-operands": {
    esi: show("'7'-2", "2*'ab'", "$len(123)"),
    needs: ["-", "*"],
    answers: { converted: "5 abab 3" },
  },
  "undefined-operand": {
    esi: show("$(unset)+'a'", "$(unset)+1"),
    needs: ["+"],
    answers: { empty: "a 1", word: "undefineda NaN" },
  },
  "undefined-text": { esi: vars("a$str($(unset))"), answers: { empty: "a", none: "aNone" } },
  "undefined-argument": { esi: vars("a$substr($(unset),0,1)"), answers: { empty: "a", "substr-fails": FAILS } },
  "assign-undefined": {
    esi: assign("x", "'b'") + assign("x", "$(unset)") + vars("a$(x)"),
    answers: { clears: "a", keeps: "ab" },
  },
  "default-on-empty": [
    { esi: assign("x", "''") + vars("$(unset|'a')$(x|'b')"), answers: { replaces: "ab", keeps: "a" } },
    { esi: vars("$(QUERY_STRING{s}|a)$(QUERY_STRING{e}|b)"), answers: { replaces: "hib", keeps: "hi" } },
  ],
  "zero-exists": { esi: holds("$exists(0)"), answers: { exists: "y", missing: "n" } },
  "unset-is-empty": { esi: holds("$is_empty($(unset))"), answers: { empty: "y", "not-empty": "n" } },
  "empty-collection": {
    esi: assign("x", "[]") + assign("y", "{}") + holds("$(x)", "$(y)"),
    answers: { true: "yy", false: "nn" },
  },
  "print-collection": {
    esi: show("[1,'a']", "{'k':1}"),
    answers: { commas: "1,a k=1", brackets: "[1, 'a'] {'k': 1}" },
  },
  "string-substitution": {
    esi: assign("x", "'b'") + show("'a$(x)'"),
    answers: { substituted: "ab", literal: "a$(x)" },
  },
  "key-type": {
    esi: assign("x", "{1:'a'}") + assign("y", "['b','c']") + vars("$(x{'1'})$(y{-1})"),
    answers: { same: "a" },
  },
  "dictionary-order": {
    esi: foreach("{'q':1,'c':1,'z':1,'a':1,'m':1,'x':1,'e':1,'k':1}", "$(item{0})"),
    answers: { insertion: "qczamxek", other: /^[qczamxek]{8}$/ },
  },
  "descending-range": {
    esi: foreach("[1..2]", "$(item)") + foreach("[5..3]", "$(item)"),
    answers: { "counts-down": "12543", empty: "12" },
  },
  "loop-variables": {
    esi: foreach("['a','b']", "$(item)$(item_index)$(item_number)"),
    answers: { counted: "a01b12", unset: "ab" },
  },
  "loop-item": { esi: foreach("['a','b']", ".") + vars("$(item)"), answers: { kept: "..b" } },
  "string-loop": {
    esi: foreach("'hi'", "$(item);"),
    answers: { bytes: "h;i;", whole: "hi;", pairs: /^\W*0\W+h\W*;\W*1\W+i\W*;$/ },
  },
  "loop-subject": {
    esi: assign("x", "['a','b']") + foreach("$(x)", `${assign("x{1}", "'c'")}$(item)`) + foreach("$(unset)", "d"),
    answers: { copied: "ab" },
  },
  "function-scope": {
    esi: assign("x", "'a'") + define("f", assign("x", "'b'"), "'c'") + vars("$f()$(x)"),
    answers: { local: "ca", shared: "cb" },
  },
  "function-text": {
    esi: define("f", "a") + define("g", "b", "'c'") + show("$g()", "$f()"),
    answers: { result: "c a" },
  },
  "shadowed-builtin": { esi: define("lower", "", "'b'") + vars("$lower('A')"), answers: { page: "b" } },
  "call-depth": { esi: nestedCalls(6), answers: { deep: "a", shallow: FAILS } },
  "try-scope": {
    esi: assign("x", "'a'") + attempt(assign("x", "'b'"), "c") + vars("$(x)"),
    answers: { visible: "b", hidden: "a" },
  },
  "try-errors": { esi: attempt(show("1/0"), "a"), needs: ["/"], answers: { caught: "a", uncaught: FAILS } },
  "try-break": {
    esi: foreach("[1,2]", `$(item)${attempt("<esi:break/>", "b")}a`),
    answers: { "leaves-loop": "1", "leaves-attempt": "1a2a" },
  },
  "default-dca": { esi: include(PARTS.markup), answers: { none: "a<esi:remove>b</esi:remove>", esi: "a" } },
  "include-scope": { esi: assign("x", "'b'") + include(PARTS.scope, "esi"), answers: { visible: "ab", hidden: "a" } },
  "include-failure": {
    esi: `a${include(PARTS.absent)}b`,
    answers: { fails: FAILS, skipped: "ab", inserted: /^a[\s\S]+b$/ },
  },
  "zero-maxwait": {
    esi: `<esi:include src="${PARTS.markup}" dca="esi" maxwait="0" onerror="continue"/>b`,
    answers: { waits: "ab" },
  },
  "include-param": {
    esi: `<esi:include src="${PARTS.query}" dca="esi"><esi:param name="k" value="v"/></esi:include>`,
    answers: { query: "y" },
  },
  "inline-fragment": { esi: INLINE_SAMPLE, answers: { printed: "aa" } },
  "non-ascii": { esi: vars("$len('é')"), answers: { bytes: "2" } },
  "long-needle": { esi: vars("$index('acabab','ab') $rindex('ababac','ab')"), answers: { found: "2 2" } },
  "out-of-range": {
    esi: vars("$substr('abc',1,9),$substr('abc',7),$substr('abc',-7),$substr('abc',2,-2)"),
    answers: { clamped: "bc,,abc," },
  },
  "substr-end": { esi: vars("$substr('abcdef',2,3)"), answers: { length: "cde", index: "c" } },
  "list-delete": {
    esi: assign("x", "['a','b']") + assign("y", "$list_delitem($(x),0)") + vars("$(x{0})$(y{0})"),
    answers: { "in-place": "ba", copy: "ab" },
  },
  "int-prefix": { esi: vars("$int('12px')"), answers: { zero: "0", prefix: "12" } },
  "url-coding": {
    esi: vars("$url_encode('/-_.~')"),
    answers: { lower: "%2f-_.~", upper: "%2F-_.~", strict: "%2F%2D%5F%2E%7E" },
  },
  "url-plus": { esi: vars("$url_decode('a+b')"), answers: { space: "a b", kept: "a+b" } },
  "encoded-request": { esi: vars("$(QUERY_STRING{p})"), answers: { raw: "a%20b", decoded: "a b" } },
  "repeated-parameter": { esi: vars("$(QUERY_STRING{t})"), answers: { list: /^\W*a\W+b\W*$/, last: "b" } },
  "bad-input": { esi: vars("$int('x1') $url_decode('%zz') $base64_decode('YQ')"), answers: { lenient: "0 %zz a" } },
  "regex-dialect": {
    esi: holds("'a12' matches '''(?:a)(\\d+?)'''", "'b' matches '(c)'") + vars("$(MATCHES{1})"),
    needs: ["matches"],
    answers: { perl: "yn1" },
  },
  "regex-end": {
    // A line break in the file itself might be changed on its way to the server.
    esi: holds("'1' matches '''^1$'''", "$url_decode('1%0a') matches '''^1$'''"),
    needs: ["matches"],
    answers: { end: "yn", "before-newline": "yy" },
  },
  "unicode-conversion": {
    esi: vars("$convert_to_unicode('é') $convert_from_unicode('é')"),
    answers: { unchanged: "é é" },
  },
  "time-format": { esi: vars("$strftime(86400,'%A %B %d %H:%M')"), answers: { utc: "Friday January 02 00:00" } },
  cachebusting: {
    esi: vars("$add_cachebusting_header()"),
    header: "cache-control",
    answers: { "no-store": "private, no-cache, no-store" },
  },
};
