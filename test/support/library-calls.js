// The arguments with which each function of the standard library is tried. `t` and `u` are strings, `i` and `j` small
// integers, `k` any integer, and `l` a list of integers. An owner that ends in a dot has functions, not methods.
const r = String.raw;

export const RECEIVERS = {
  String: "t",
  Array: "l",
  Number: "k",
  Boolean: "i > j",
  RegExp: r`/(a+)(b)?|\d$/i`,
  Object: "{ a: i, [u]: j }",
  Error: "new RangeError(t)",
  Map: "l.map((x, at) => [x > 5 ? u : x, at])",
  Set: "l",
  URLSearchParams: "`a=1&b=${encodeURIComponent(t)}&a=x+${i}`",
};

const all = (names, args) => Object.fromEntries(names.split(" ").map((name) => [name, args]));
const LISTING = { ...all("keys values entries", ""), forEach: "(value, key) => print(value, key)" };

export const CALLS = {
  String: {
    ...all("toLowerCase toUpperCase trim trimStart trimEnd toString valueOf", ""),
    ...all("at charAt charCodeAt codePointAt repeat", "i"),
    ...all("slice substring substr", ["i", "i, j", "0, j & 7"]),
    ...all("indexOf lastIndexOf includes startsWith endsWith", ["u", "u, i"]),
    ...all("padStart padEnd", ["i", "i, u"]),
    ...all("replace replaceAll", [
      "u, t",
      "'a', '-'",
      r`/(a)|\b\d/g, u`,
      "/a*/g, (found, at) => found + at",
      "/(?<x>[ab]),?/, '$<x>$`'",
    ]),
    concat: "u, i",
    split: ["u", "u, i", r`/\s*(,)\s*|b/`, "/a*/"],
    match: ["/(a)(x)?/", r`/\w/g`],
    matchAll: r`/a(b*)|\d/g`,
    search: r`/b|\d/`,
  },
  Array: {
    ...all("pop shift reverse toReversed toString keys values entries", ""),
    ...all("push unshift concat", ["i, j", "u, [k]"]),
    ...all("indexOf lastIndexOf includes", ["i", "i, j"]),
    ...all("find findIndex findLast findLastIndex filter some every map", "(x, at) => x % 3 > i - at"),
    ...all("reduce reduceRight", ["(total, x) => x - total", "(total, x, at) => total + x + at, u"]),
    ...all("sort toSorted", ["", "(a, b) => (b % 3) - (a % 3)"]),
    ...all("splice toSpliced", ["i", "i, j", "i, j, k, 1"]),
    ...all("slice fill", ["i", "i, j"]),
    at: "i",
    with: "i, u",
    join: ["", "u"],
    flat: ["", "i"],
    flatMap: "(x) => (x > i ? [x, [j]] : x)",
    forEach: "(x, at, list) => print(x, at, list.length)",
  },
  Number: { toString: ["", "2", "i * 5"], toFixed: "i", valueOf: "" },
  Boolean: { toString: "" },
  RegExp: { test: "t", exec: "t", toString: "" },
  Object: { hasOwnProperty: "t", toString: "" },
  Error: { toString: "" },
  Map: { ...LISTING, ...all("get has delete", ["i", "u"]), set: "i, t", clear: "" },
  Set: { ...LISTING, ...all("add has delete", "i"), clear: "" },
  URLSearchParams: {
    ...LISTING,
    ...all("get getAll has delete", "u"),
    ...all("set append", "u, t"),
    sort: "",
    toString: "",
  },
  "Array.": {
    from: ["t", "l, (x, at) => x * at", "{ length: i }, (_, at) => at"],
    of: "i, t",
    isArray: "i > 0 ? l : t",
  },
  "JSON.": { stringify: ["{ t, l, none: l[9], deep: [{ [u]: null }] }", "[l, { t }], null, i"] },
  "Math.": {
    ...all("abs sign", "k"),
    ...all("max min", ["i, k", "0, ...l"]),
    ...all("floor ceil round trunc", ["k / (i || 7)", "Math.sqrt(k)"]),
    pow: "i, j & 7",
    clz32: "k",
    imul: "k, k ^ i",
  },
  "Number.": { ...all("isFinite isInteger isNaN isSafeInteger", "[t, k, NaN, Infinity, 1.5][i]"), parseInt: "t, 10" },
  "Object.": {
    ...all("keys values entries freeze", ["{ b: 1, [u]: t, [i]: j }", "l"]),
    assign: "{ a: i }, { [u]: j }, null",
    fromEntries: "l.map((x) => [x, t])",
    hasOwn: "{ [t]: 1 }, u",
    create: "null",
  },
  "String.": all("fromCharCode fromCodePoint", "k & 127, 60 + i"),
  global: {
    ...all("encodeURI encodeURIComponent btoa Boolean", "t"),
    ...all("decodeURI decodeURIComponent", "t.replaceAll('%a', '%2')"),
    ...all("isNaN isFinite", "t"),
    atob: ["btoa(t)", "u + '%'"],
    parseInt: ["t.slice(0, 5)", "t.slice(0, 5), i * 4"],
    parseFloat: "t.replaceAll('.', '').slice(0, 8)",
  },
};
