// The expressions of `generate-javascript.js`. In a form, a word in capitals stands for an expression of that kind.

export const KINDS = [
  "int",
  "int",
  "text",
  "text",
  "boolean",
  "any",
  "any",
  "ints",
  "texts",
  "list",
  "object",
  "table",
  "map",
  "set",
];

const LEAVES = {
  int: ["n", "z", "m", "0", "1", "2", "-1", "7", "n", "s.length"],
  text: [
    "s",
    "e",
    "''",
    "'a'",
    "'5'",
    "'05'",
    "' 7 '",
    "'b,a,,c'",
    "'undefined'",
    "(n + '')",
    "'true'",
    "'0'",
    "(s + ' $&\"<')",
    "REQUEST_PATH",
  ],
  boolean: ["true", "false", "(n > 1)", "(z > 1)", "!e"],
  missing: [
    "undefined",
    "null",
    "NaN",
    "QUERY_STRING.nope",
    "HTTP_COOKIE.name",
    "QUERY_STRING.n",
    "[n][n]",
    "s[9]",
    "GEO.city",
    "s.match(/x/)",
  ],
  ints: ["[]", "[1, 2, 3]", "[n, z, m]", "[10, n, 1, n]"],
  texts: ["[]", "['a', s]", "[e, s, '5']", "s.split('l')"],
  list: ["[]", "[n, s]", "[z, '', null, undefined, false]", "[[1], [n, [2]]]", "[n, , s]"],
  object: ["({ a: n, b: s })", "({ a: 0, b: e, c: [n] })", "({ b: 'x', a: m })"],
  table: ["({})", "({ a: 1, [s]: n })", "({ x: n, 2: z, 1: m })"],
  map: ["new Map()", "new Map([['a', 1], [s, n]])"],
  set: ["new Set()", "new Set([n, s, n])"],
};

export const FORMS = {
  int: [
    ...[
      "(INT + INT)",
      "(INT - INT)",
      "(INT * INT % 1000)",
      "(INT % 3)",
      "(INT % INT || 0)",
      "(-(INT))",
      "(+BOOLEAN)",
      "(INT * BOOLEAN)",
      "((INT % 9) ** 2)",
      "(2 ** (INT & 7))",
    ],
    ...[
      "Math.floor(INT / 2)",
      "Math.ceil(INT / 3)",
      "Math.round(INT / (INT || -2))",
      "Math.trunc(INT / -2)",
      "(INT / 2 | 0)",
      "Math.floor(INT + INT / 4)",
      "Math.floor(Math.sqrt(Math.abs(INT)))",
    ],
    ...[
      "(ANY & INT)",
      "(INT | ANY)",
      "(INT ^ INT)",
      "~ANY",
      "(INT << 2)",
      "((INT << INT) % 1000)",
      "(INT >> 1)",
      "(INT >>> 28)",
      "((INT * 99999 * 1009 + INT | 0) % 1000)",
      "(Math.imul(INT, 1103515245) % 1000)",
      "Math.clz32(INT)",
    ],
    ...[
      "Math.max(INT, INT)",
      "Math.min(INT, INT, 4)",
      "Math.max(0, ...INTS)",
      "Math.abs(INT)",
      "Math.sign(INT)",
      "Math.pow(INT % 5, 3)",
    ],
    ...[
      "TEXT.length",
      "LIST.length",
      "INTS.length",
      "TEXT.indexOf(TEXT)",
      "TEXT.lastIndexOf(TEXT)",
      "TEXT.indexOf(TEXT, INT)",
      "TEXT.search(/l|5/)",
      "(TEXT.charCodeAt(INT) || 0)",
      "(TEXT.codePointAt(0) ?? 0)",
    ],
    ...[
      "LIST.indexOf(ANY)",
      "INTS.lastIndexOf(INT)",
      "INTS.findIndex((X) => BOOLEAN)",
      "INTS.findLastIndex((X) => BOOLEAN)",
      "INTS.reduce((all, X) => all + INT, 0)",
      "INTS.reduceRight((all, X) => INT - all, 1)",
    ],
    ...[
      "(parseInt(ANY, 10) || 0)",
      "(parseInt(TEXT) || 1)",
      "(parseInt(TEXT, 10) + INT || 1)",
      "(ANY * INT - INTS[INT] || 2)",
      "(parseInt(TEXT, 16) % 99 || 1)",
      "(parseInt('fedcba98' + INT, 16) % 100 || parseInt(ANY, 16) || 1)",
      "(Number(ANY) || 0)",
      "(parseFloat(TEXT) || 0)",
      "(Number.parseInt(TEXT, 2) || 0)",
      "(INTS[INT] ?? 0)",
      "(INTS.at(-1) || 0)",
      "(TABLE[TEXT] ?? 0)",
      "(TABLE[TEXT] || 0)",
      "OBJECT.a",
      "MAP.size",
      "SET.size",
    ],
    ...[
      "(TEXT - INT || 3)",
      "(Number(INT + TEXT) % 99 || 0)",
      "(+('' + INT) + INT)",
      "(n * (n + 1) / 2)",
      "((m - m % 3) / 3)",
    ],
    ...["('3' * INT)", "((n + '') - INT)", "(null + INT)"],
  ],
  text: [
    ...["(INT / 100).toFixed(2)", "(INT * 1009 / 10).toFixed(1)"],
    ...[
      "(TEXT + ANY)",
      "(ANY + TEXT)",
      "`${ANY}-${INT}`",
      "String(ANY)",
      "String(LIST)",
      "(typeof ANY)",
      "(INT + '')",
      "(INT).toString(2)",
      "(INT).toString(36)",
      "(INT).toFixed(1)",
      "(BOOLEAN).toString()",
    ],
    ...[
      "TEXT.toUpperCase()",
      "TEXT.toLowerCase()",
      "TEXT.trim()",
      "TEXT.trimStart()",
      "TEXT.trimEnd()",
      "TEXT.slice(INT)",
      "TEXT.slice(INT, INT)",
      "TEXT.substring(INT, INT)",
      "TEXT.substr(INT, INT)",
      "TEXT.charAt(INT)",
      "TEXT.valueOf()",
    ],
    ...[
      "TEXT.concat(ANY, 1)",
      "TEXT.repeat(INT & 1)",
      "TEXT.padStart(INT % 9, TEXT)",
      "TEXT.padEnd(6)",
      "(TEXT.at(INT) ?? '')",
      "(TEXT[INT] || '-')",
      "String.fromCharCode(65 + (INT & 15))",
      "String.fromCodePoint(97)",
    ],
    ...[
      "TEXT.replace(TEXT, TEXT).slice(0, 30)",
      "TEXT.replaceAll('l', TEXT).slice(0, 30)",
      "TEXT.replace(/(l+)|(5)/, '[$2$1$&]')",
      "TEXT.replace(/l*/g, '.')",
      "TEXT.replace(/\\b\\w/g, (c, at) => c + at)",
      "TEXT.replace(/(?<v>[ae])/g, TEXT).slice(0, 30)",
    ],
    ...[
      "LIST.join(TEXT)",
      "INTS.join()",
      "TEXTS.join('')",
      "INTS.toString()",
      "(TEXTS[INT] ?? 'none')",
      "(TEXTS[0] || TEXT)",
      "OBJECT.b",
      "(JSON.stringify(ANY) ?? '')",
      "JSON.stringify(OBJECT, null, 1)",
    ],
    ...[
      "encodeURIComponent(TEXT)",
      "encodeURI(TEXT)",
      "decodeURIComponent(encodeURIComponent(TEXT))",
      "decodeURI('%2F%41' + INT)",
      "btoa(TEXT)",
      "atob(btoa(TEXT))",
      "new URLSearchParams({ a: TEXT, b: INT }).toString()",
      "(new URLSearchParams('a=1&b=+' + TEXT).get('b') ?? '')",
      "((query) => { query.append(TEXT, ANY); query.set('a', INT); query.delete(TEXT); query.sort(); return `${query}`; })(new URLSearchParams('b=1&a=2&a=3'))",
    ],
    ...["(TEXT.match(/(\\w)(x)?/)?.[1] ?? '')", "(QUERY_STRING[TEXT] ?? 'q')", "(HTTP_COOKIE.nope || TEXT)"],
  ],
  boolean: [
    ...[
      "(INT < INT)",
      "(INT >= INT)",
      "(INT === INT)",
      "(TEXT === TEXT)",
      "(TEXT < TEXT)",
      "(TEXT !== '')",
      "(ANY === ANY)",
      "(ANY !== ANY)",
      "(ANY == ANY)",
      "(ANY != null)",
      "(ANY === undefined)",
      "(ANY < ANY)",
      "(ANY >= INT)",
    ],
    ...[
      "!ANY",
      "!!LIST",
      "Boolean(ANY)",
      "(BOOLEAN && BOOLEAN)",
      "(BOOLEAN || BOOLEAN)",
      "(BOOLEAN === BOOLEAN)",
      "(INT % 2 === 0)",
      "(INT < INT / 2)",
      "(INT / 4 >= ANY)",
      "(7 / 3 > [2.25, INT][0])",
      "(INT / 2 <= [INT, '2.25'][1])",
      "(INT > 1.5)",
      "(INTS === INTS)",
      "(OBJECT === OBJECT)",
    ],
    ...[
      "(typeof ANY === 'string')",
      "(typeof ANY !== 'number')",
      "Array.isArray(ANY)",
      "(ANY instanceof Object)",
      "isNaN(ANY)",
      "isFinite(ANY)",
      "Number.isNaN(ANY)",
      "Number.isInteger(ANY)",
      "Number.isFinite(ANY)",
      "Number.isSafeInteger(INT)",
    ],
    ...[
      "TEXT.includes(TEXT)",
      "TEXT.startsWith(TEXT)",
      "TEXT.endsWith(TEXT)",
      "TEXT.startsWith('l', INT)",
      "/^\\d*$/.test(ANY)",
      "/l+o/i.test(TEXT)",
      "(/(l)/.exec(TEXT) !== null)",
    ],
    ...[
      "LIST.includes(ANY)",
      "['a', '5', 5].includes(ANY)",
      "INTS.some((X) => BOOLEAN)",
      "INTS.every((X) => BOOLEAN)",
      "(TEXT in TABLE)",
      "(TEXT in Object.assign(Object.create(null), TABLE))",
      "('c' in OBJECT)",
      "(INT in LIST.concat())",
      "!(Number(ANY) - INT || BOOLEAN)",
      "Object.hasOwn(TABLE, ANY)",
      "Object.prototype.hasOwnProperty.call(TABLE, TEXT)",
      "OBJECT.hasOwnProperty('a')",
      "MAP.has(ANY)",
      "SET.has(ANY)",
    ],
  ],
  any: [
    ...[
      "INT",
      "TEXT",
      "BOOLEAN",
      "MISSING",
      "MISSING",
      "INT",
      "TEXT",
      "INTS",
      "OBJECT",
      "(ANY || ANY)",
      "(ANY && ANY)",
      "(ANY ?? ANY)",
      "(ANY + ANY)",
      "(+ANY)",
      "(void INT)",
    ],
    ...[
      "LIST[INT]",
      "INTS[INT]",
      "TEXTS[INT]",
      "TEXT[INT]",
      "TABLE[TEXT]",
      "OBJECT.c",
      "OBJECT[TEXT]",
      "ANY?.length",
      "OBJECT.c?.[0]",
      "MAP.get(ANY)",
      "LIST.at(INT)",
      "INTS.find((X) => BOOLEAN)",
      "INTS.findLast((X) => BOOLEAN)",
      "TEXT.match(/(l)|(x*)$/)?.[2]",
      "TEXT.match(/o/)?.index",
      "(INT % INT)",
    ],
  ],
  ints: [
    ...[
      "[INT, INT]",
      "[...INTS, INT]",
      "INTS.map((X) => INT)",
      "INTS.filter((X) => BOOLEAN)",
      "INTS.slice(INT)",
      "INTS.slice(INT, INT)",
      "INTS.concat(INTS, INT)",
      "INTS.flatMap((X) => [INT, 1]).slice(0, 6)",
    ],
    ...[
      "INTS.toSorted((a, b) => b - a)",
      "[...INTS].sort()",
      "INTS.toReversed()",
      "INTS.toSpliced(INT, 1, INT)",
      "[INT, 1].with(-1, INT)",
      "Array(INT & 3).fill(INT)",
      "Array.from({ length: INT & 3 }, (_, X) => INT)",
      "Array.of(INT)",
      "[...INTS.keys()]",
      "Object.values(TABLE)",
      "TEXTS.map((t) => t.length)",
    ],
  ],
  texts: [
    "[TEXT, TEXT]",
    "TEXT.split(TEXT)",
    "TEXT.split(/,|(l)l/).filter(Boolean)",
    "TEXT.split('', INT)",
    "[...TEXT]",
    "Object.keys(TABLE)",
    "Object.keys(OBJECT)",
    "INTS.map(String)",
    "TEXTS.toSorted()",
    "(TEXT.match(/\\w/g) ?? [])",
    "[...TEXT.matchAll(/l|5/g)].map((found) => found[0] + found.index)",
    "new URLSearchParams('a=1&a=' + TEXT).getAll('a')",
  ],
  list: [
    "INTS",
    "TEXTS",
    "[ANY, ANY]",
    "[ANY, ...LIST]",
    "LIST.map((each) => ANY ?? each)",
    "LIST.filter(Boolean)",
    "LIST.flat()",
    "LIST.flat(Infinity)",
    "LIST.slice(1)",
    "LIST.concat(ANY)",
    "Object.entries(OBJECT)",
    "Object.values(OBJECT)",
    "[...SET]",
    "[...MAP.values()]",
    "[...MAP.keys()]",
    "Array.from(INTS.entries())",
    "[...LIST.values()]",
    "Array(2)",
    "LIST.toSorted()",
  ],
  object: [
    "({ a: INT, b: TEXT })",
    "({ a: INT, b: TEXT, c: ANY })",
    "({ ...OBJECT, a: INT })",
    "({ ...OBJECT, ...TABLE, a: 1, b: e })",
    "Object.assign({}, OBJECT)",
    "({ ...Object.freeze({ a: INT, b: TEXT }) })",
    "(({ c, ...rest }) => rest)(OBJECT)",
  ],
  table: [
    "({ [TEXT]: INT })",
    "({ ...TABLE, [TEXT]: INT })",
    "({ k: INT, [INT]: 1 })",
    "Object.fromEntries(TEXTS.map((t, X) => [t, INT]))",
  ],
  map: ["new Map(MAP)", "new Map(Object.entries(TABLE))", "new Map([[ANY, ANY]])"],
  set: ["new Set(LIST)", "new Set(TEXT)", "new Set(SET)"],
};

/** In these, a word with `$` stands for a variable of that kind. */
export const EFFECTS = [
  ...[
    "$INT = INT",
    "$INT += INT",
    "$INT++",
    "--$INT",
    "$INT ||= INT",
    "$INT %= 5",
    "$TEXT = TEXT.slice(0, 20)",
    "$TEXT += INT",
    "$BOOLEAN = BOOLEAN",
    "$BOOLEAN &&= BOOLEAN",
  ],
  ...[
    "$ANY = ANY",
    "$ANY = ANY",
    "$ANY ??= ANY",
    "$ANY ||= ANY",
    "[$ANY, $ANY] = [ANY, ANY]",
    "$INTS = INTS",
    "$LIST = LIST",
    "$OBJECT = OBJECT",
    "$TABLE = TABLE",
  ],
  ...[
    "#INTS.push(INT)",
    "#INTS.push(INT, INT)",
    "#INTS.pop()",
    "#INTS.shift()",
    "#INTS.unshift(INT)",
    "#INTS.splice(INT, INT)",
    "#INTS.splice(1, 1, INT, INT)",
    "#INTS.reverse()",
    "#INTS.sort((a, b) => a - b)",
    "((all) => all.sort((a, b) => (all.pop(), a - b)))(#INTS)",
    "#INTS.fill(INT, 1)",
    "#INTS[0] = INT",
    "#INTS.length = 0",
  ],
  ...[
    "#TEXTS.push(TEXT)",
    "#LIST.push(INT || TEXT)",
    "#LIST[INT & 3] = INT && TEXT",
    "delete #LIST[0]",
    "#LIST.length = INT & 3",
    "#LIST.reverse()",
  ],
  ...[
    "#OBJECT.a += INT",
    "#OBJECT.a++",
    "#OBJECT.b = TEXT",
    "#OBJECT.c = INTS",
    "#OBJECT.c ??= INT",
    "delete #OBJECT.c",
    "#TABLE[TEXT] = INT",
    "#TABLE[INT] = INT",
    "delete #TABLE[TEXT]",
    "Object.assign(#TABLE, TABLE)",
  ],
  ...[
    "#MAP.set(INT || TEXT, INT)",
    "#MAP.delete(ANY)",
    "#MAP.clear()",
    "#MAP.forEach((value, key) => print(key, value))",
    "#SET.add(INT && TEXT)",
    "#SET.delete(ANY)",
    "print(ANY)",
  ],
];

/** One expression in this many is of any kind, whatever was wanted. */
const STRAY = 120;

export class Expressions {
  scope = [];
  names = 0;
  guarded = 0;

  constructor(choose) {
    this.choose = choose;
  }

  fresh(base) {
    return `${base}${++this.names}`;
  }

  /** Without the names that others hide. */
  get visible() {
    return this.scope.filter((each) => this.scope.findLast(({ name }) => name === each.name) === each);
  }

  scoped(entries, make) {
    const size = this.scope.length;
    this.scope.push(...entries);
    const text = make();
    this.scope.length = size;
    return text;
  }

  variable(kind, isAssigned = false) {
    const found = this.visible.filter(
      (each) =>
        (each.kind === kind || (kind === "any" && !isAssigned && !/^(?:function|hidden|component)$/.test(each.kind))) &&
        !(isAssigned && each.isConstant),
    );
    return found.length > 0 ? this.choose.pick(found).name : undefined;
  }

  /** Undefined if it needs a variable of a kind that is not in scope. */
  fill(form, depth) {
    const size = this.scope.length;
    let isPossible = true;
    const text = form.replace(
      /([$#]?)\b(INTS?|TEXTS?|BOOLEAN|ANY|MISSING|LIST|OBJECT|TABLE|MAP|SET|X)\b/g,
      (_, mark, word) => {
        if (word === "X")
          return this.scope[this.scope.push({ name: this.fresh("x"), kind: "int", isConstant: true }) - 1].name;
        const part = mark ? this.variable(word.toLowerCase(), mark === "$") : this.of(word.toLowerCase(), depth - 1);
        isPossible &&= part !== undefined;
        return part;
      },
    );
    // A callback's parameter is in scope to the end of its form, and no form goes on after its callback with a kind.
    this.scope.length = size;
    return isPossible ? text : undefined;
  }

  call(kind, depth) {
    const found = this.visible.filter((each) => each.kind === "function" && (each.result === kind || kind === "any"));
    if (found.length === 0) return undefined;
    const { name, parameters, recurses } = this.choose.pick(found);
    return `${name}(${[...(recurses ? [this.choose.pick(["1", "n - 3"])] : []), ...parameters.map((each) => this.of(each.kind, depth - 1))].join(", ")})`;
  }

  effect(depth) {
    for (let tries = 0; tries < 6; tries++) {
      const text = this.choose.below(5) === 1 ? this.call("any", depth) : this.fill(this.choose.pick(EFFECTS), depth);
      if (text) return text;
    }
    return "print('.')";
  }

  test(depth) {
    return this.of(this.choose.pick(["boolean", "boolean", "any"]), depth);
  }

  of(wanted, depth) {
    const { choose } = this;
    const kind = choose.below(this.guarded ? STRAY / 8 : STRAY) === 1 ? "any" : wanted;
    const leaf = () =>
      (choose.below(3) && this.variable(kind)) ||
      choose.pick(LEAVES[kind] ?? LEAVES[choose.pick(["int", "text", "boolean", "missing", "missing"])]);
    const text = depth <= 0 || choose.done || kind === "missing" ? leaf() : (this.compound(kind, depth) ?? leaf());
    return /^-?\d+$/.test(text) && kind !== wanted
      ? `(${text})`
      : /^-?\d/.test(text) && wanted === "any"
        ? `(${text})`
        : text;
  }

  compound(kind, depth) {
    const { choose } = this;
    const form = () => this.fill(choose.pick(FORMS[kind]), depth);
    return choose.one(
      () => undefined,
      ...[form, form, form, form, form, form],
      () => this.call(kind, depth),
      () => `(${this.test(depth - 1)} ? ${this.of(kind, depth - 1)} : ${this.of(kind, depth - 1)})`,
      () =>
        kind === "any" ? `(${this.effect(depth - 1)})` : `(${this.effect(depth - 1)}, ${this.of(kind, depth - 1)})`,
    );
  }
}
