/**
 * The points on which ESI engines may differ, each with every answer that is known from some engine or source.
 * Where the target has no answer, the interpreter takes the first, and the optimizer never folds across the point.
 */
export const UNKNOWNS = {
  overflow: {
    wraps: "integer overflow wraps at 32 bits",
    fails: "integer overflow fails the page",
    grows: "integers may grow past 32 bits",
  },
  "negative-division": {
    truncates: "`/` truncates toward zero, and `%` takes the sign of the dividend",
    floors: "`/` rounds down, and `%` takes the sign of the divisor",
  },
  "boolean-value": {
    integer: "a comparison gives 1 or 0",
    word: "a comparison gives a value that prints, compares and adds as the text `true` or `false`",
    distinct: "a comparison gives a value that prints and compares as `true` or `false`, but adds as 1 or 0",
  },
  "logical-value": {
    truth: "a logical operator gives true or false",
    operand: "a logical operator gives the operand that decided it",
  },
  "short-circuit": {
    skips: "`&&` and `||` skip their right side when the left decides",
    evaluates: "`&&` and `||` always evaluate both sides",
  },
  precedence: {
    usual: "without brackets, `*`, `/` and `%` bind tighter than `+` and `-`",
    "left-to-right": "without brackets, arithmetic goes from left to right",
  },
  negation: {
    comparison: "`!a==b` negates the comparison",
    operand: "`!a==b` negates `a`",
  },
  "bare-operation": {
    allowed: "an operation needs no brackets as a list's item or a range's end",
    fails: "an operation without brackets fails as a list's item or a range's end",
  },
  "numeric-string": {
    numbers: "a string of digits and an integer compare as numbers",
    text: "a string of digits and an integer compare as text",
    "left-type": "a string of digits and an integer compare in the type of the left side",
  },
  "digit-comparison": {
    text: "two strings of digits compare as text",
    numbers: "two strings of digits compare as numbers",
  },
  "empty-comparison": {
    "unset-differs": "an unset value makes every comparison false except `!=`, and `''` compares as any string",
    "unset-is-empty": "an unset value compares as `''`",
    false: "an unset or empty operand makes every comparison false",
  },
  "mixed-operands": { converted: "an operand or argument of an unexpected kind is converted" },
  "undefined-operand": {
    empty: "an unset value adds as `''`, or as 0 beside an integer",
    word: "an unset value adds as `undefined`, or gives `NaN` beside an integer",
  },
  "undefined-text": {
    empty: "`str` of an unset value is empty",
    none: "`str` of an unset value is `None`",
  },
  "undefined-argument": {
    empty: "a built-in takes an unset value for `''`",
    "substr-fails": "`substr` fails on an unset value",
  },
  "assign-undefined": {
    clears: "assigning an unset value clears the variable",
    keeps: "assigning an unset value keeps the old one",
  },
  "default-on-empty": {
    replaces: "a default replaces `''` as well as an unset value",
    keeps: "a default replaces only an unset value",
  },
  "zero-exists": { exists: "0 exists", missing: "0 does not exist" },
  "unset-is-empty": {
    empty: "`is_empty` holds for an unset value",
    "not-empty": "`is_empty` is false for an unset value",
  },
  "empty-collection": { true: "an empty list or dictionary is true", false: "an empty list or dictionary is false" },
  "print-collection": {
    commas: "a list prints as `1,2` and a dictionary as `k=v&k=v`",
    brackets: "a list prints as `[1, 2]` and a dictionary as `{'k': 1}`",
  },
  "string-substitution": {
    substituted: "`$(name)` is substituted inside `'…'`",
    literal: "`$(name)` inside `'…'` is text",
  },
  "key-type": { same: "the keys 1 and `'1'` are the same, and a negative index finds nothing" },
  "dictionary-order": {
    insertion: "a dictionary's keys come in the order in which they were set",
    other: "a dictionary's keys come in an order of the engine's own",
  },
  "descending-range": { "counts-down": "`[3..1]` counts down", empty: "`[3..1]` is empty" },
  "loop-variables": {
    counted: "`item_index` counts from 0 and `item_number` from 1",
    unset: "`item_index` and its kin are not set",
  },
  "loop-item": { kept: "the item keeps its value after the loop" },
  "string-loop": {
    bytes: "a loop over a string visits its bytes",
    whole: "a loop over a string visits it once, whole",
    pairs: "a loop over a string visits `[index, byte]` pairs",
  },
  "loop-subject": { copied: "a loop does not see changes to its list, and skips an unset value" },
  "function-scope": {
    local: "assignments in a function stay local to the call",
    shared: "functions and the page share their variables",
  },
  "function-text": { result: "text in a function is not printed, but is its result when no `return` runs" },
  "shadowed-builtin": { page: "a function of the page wins over a built-in of the same name" },
  "call-depth": { deep: "calls may nest more than 5 deep", shallow: "calls may nest at most 5 deep" },
  "try-scope": {
    visible: "assignments inside `try` stay visible after it",
    hidden: "assignments inside `try` are undone after it, except an evaluated fragment's",
  },
  "try-errors": {
    caught: "`try` catches run errors as well as failed fragments",
    uncaught: "`try` catches only failed fragments",
  },
  "try-break": {
    "leaves-loop": "`break` inside an attempt leaves the loop",
    "leaves-attempt": "`break` inside an attempt leaves only the attempt",
  },
  "default-dca": {
    none: "a fragment without `dca` is inserted without running its ESI",
    esi: "the ESI of a fragment without `dca` runs",
  },
  "other-dca": { unchanged: "processors other than `esi` leave a fragment unchanged" },
  "include-scope": {
    visible: "an included fragment reads the page's variables",
    hidden: "an included fragment does not see the page's variables",
  },
  "include-failure": {
    fails: "a failed include that nothing handles fails the page",
    skipped: "a failed include outside `try` prints nothing",
    inserted: "the body of a failed include is inserted, whatever its status",
  },
  "zero-maxwait": { waits: '`maxwait="0"` waits as long as an include without `maxwait`' },
  "include-param": { query: "`esi:param` is added to the fragment's query string" },
  "inline-fragment": { printed: "`esi:inline` prints its body, which later includes of its name also get" },
  "non-ascii": { bytes: "string functions count bytes" },
  "long-needle": { found: "`index` and `rindex` accept a needle of any length" },
  "out-of-range": { clamped: "`substr` clamps its bounds to the string" },
  "substr-end": {
    length: "a positive third argument of `substr` is a length",
    index: "a positive third argument of `substr` is an end index",
  },
  "list-delete": {
    "in-place": "`list_delitem` changes the list and returns the item",
    copy: "`list_delitem` returns a new list without the item",
  },
  "int-prefix": { zero: "`int('12px')` is 0", prefix: "`int('12px')` is 12" },
  "url-coding": {
    lower: "`url_encode` writes lower-case hex and keeps `-_.~`",
    upper: "`url_encode` writes upper-case hex and keeps `-_.~`",
    strict: "`url_encode` writes upper-case hex and keeps only letters and digits",
  },
  "url-plus": { space: "`url_decode` turns `+` into a space", kept: "`url_decode` keeps `+`" },
  "encoded-request": {
    raw: "query and cookie values are not decoded",
    decoded: "query and cookie values are decoded",
  },
  "repeated-parameter": {
    list: "a repeated query parameter gives a list",
    last: "a repeated query parameter gives its last value",
  },
  "bad-input": { lenient: "a decoder or `int` makes the best of malformed input" },
  "regex-dialect": { perl: "regexes are Perl-like, and a failed match leaves the captures as they were" },
  "regex-end": {
    end: "a regex's `$` matches only at the end",
    "before-newline": "a regex's `$` also matches before a final newline",
  },
  "unicode-conversion": { unchanged: "`convert_to_unicode` and `convert_from_unicode` change nothing" },
  "time-format": { utc: "times are in UTC, with English names" },
  cachebusting: { "no-store": "`add_cachebusting_header` sets `Cache-Control: private, no-cache, no-store`" },
} as const;

export type Unknown = keyof typeof UNKNOWNS;
export type Answer<Point extends Unknown = Unknown> = Point extends Unknown ? keyof (typeof UNKNOWNS)[Point] : never;
export type Answers = { readonly [Point in Unknown]?: Answer<Point> };

export const POINTS = Object.keys(UNKNOWNS) as Unknown[];

export const answersTo = <Point extends Unknown>(point: Point): Answer<Point>[] =>
  Object.keys(UNKNOWNS[point]) as Answer<Point>[];

export const describeAnswer = (point: Unknown, answer: Answer): string =>
  (UNKNOWNS[point] as Record<string, string>)[answer];

const USUAL = new Map(POINTS.map((point) => [point, answersTo(point)[0]]));

export const usualAnswer = <Point extends Unknown>(point: Point): Answer<Point> => USUAL.get(point) as Answer<Point>;
