// Typed random expressions. They stay clear of the documented differences from JavaScript:
// integers stay small, indexes stay in range, strings are ASCII, and truth values appear only in tests.
//
// The `steady` mode is for running under any answers to the open points. It avoids one only where the program itself
// would say it in ESI's own terms, and never where the compiler adds it:
// - `/` and `%` of a negative number (negative-division), and a division that may fail (try-errors);
// - `==` and `has` on strings that may be empty or digits (empty-comparison, digit-comparison, numeric-string);
// - an effect on the right of `&&` or `||` (short-circuit);
// - a function's local named like another variable (function-scope);
// - an assignment to a variable inside `try` (try-scope);
// - an unset value that is assigned, passed or added (assign-undefined, undefined-operand);
// - a comparison, a list or `row_index` used as a plain value (boolean-value, print-collection, loop-variables);
// - the built-ins `int`, `substr` and `url_encode`, and a default lookup on text that may be empty.
import { HOSTILE_PIECES, literal } from "./property.js";

const REGEXES = ["/^h/i", "/l+o$/", "/\\d/", "/[a-c]|\\$/", "/^[^x]*\\(/", "/(a|b)\\1/", "/\\//", "/['\"]/"];

export class Expressions {
  /** The variables and functions in scope, as `{ name, type, … }`. */
  scope = [];
  counter = 0;

  /** `lite` allows what JavaScript would run differently, for comparing levels with one another. */
  constructor(choose, lite, steady) {
    this.choose = choose;
    this.lite = lite && !steady;
    this.steady = steady;
    this.steadyLite = lite && steady;
  }

  /** A dividend. */
  natural(text) {
    return this.steady ? `Math.abs(${text})` : text;
  }

  withoutEffects(make) {
    const { pure } = this;
    this.pure = this.steady;
    const text = make();
    this.pure = pure;
    return text;
  }

  /** Something that may be unset, or the `''` that stands for that. */
  missing(depth) {
    const int = () => this.int(depth);
    return this.choose.one(
      () => `QUERY_STRING.${this.choose.pick(["missing", "n", "z"])}`,
      () => `[${int()}, 0][${int()} & 3]`,
      () => `(${this.test(depth)} ? QUERY_STRING.missing : ${int()})`,
      () => `[${int()}, 0].find((x) => x == ${int()})`,
      () => `[${int()}, QUERY_STRING.missing].map((x) => x)[1]`,
    );
  }

  /** Text on which engines differ when they compare it. */
  awkward() {
    return this.choose.pick(["''", "'0'", "'5'", "'05'", "'Hello'", "s", "QUERY_STRING.n", "s.slice(9)"]);
  }

  visible(type, test = () => true) {
    return this.scope.filter(
      (entry, at) =>
        entry.type === type && this.scope.findLastIndex(({ name }) => name === entry.name) === at && test(entry),
    );
  }

  variable(type, test) {
    const candidates = this.visible(type, test);
    return candidates.length > 0 && (() => this.choose.pick(candidates).name);
  }

  scoped(entries, make) {
    const size = this.scope.length;
    this.scope.push(...entries);
    const text = make();
    this.scope.length = size;
    return text;
  }

  callback(make) {
    const name = this.choose.pick(["x", "y", "v0"]);
    return this.scoped(
      [
        { name, type: "int" },
        { name: "at", type: "int" },
      ],
      () =>
        this.choose.one(
          () => `(${name}, at) => ${make()}`,
          () => `(${name}, at) => { if (${this.test(1)}) return ${make()}; return ${make()}; }`,
        ),
    );
  }

  call(type, depth) {
    const candidates = this.visible(
      "function",
      ({ result, topLevelOnly }) => result === type && !(topLevelOnly && this.inFunction),
    );
    if (candidates.length === 0 || this.pure) return false;
    return () => {
      const { name, parameters, optional } = this.choose.pick(candidates);
      const given = parameters.slice(0, parameters.length - (optional ? this.choose.below(2) : 0));
      return `${name}(${given.map((each) => this[each](depth)).join(", ")})`;
    };
  }

  int(depth) {
    const { choose } = this;
    const leaf = () => choose.one(() => String(choose.below(10)), this.variable("int"), this.variable("int"));
    if (depth <= 0) return leaf();
    const [int, text, list] = ["int", "text", "list"].map((type) => () => this[type](depth - 1));
    const mutable = !this.pure && this.variable("int", (entry) => this.isWritable(entry));
    return choose.one(
      leaf,
      leaf,
      () => `(${int()} ${choose.pick(["+", "-", "&", "^", "+"])} ${int()})`,
      () => `(${int()} + ${int()} - ${int()})`,
      () => `((${int()}) | ${choose.below(9)})`,
      () => `(${this.natural(`${int()} * ${int()}`)} % 97)`,
      () => `Math.trunc(${this.natural(int())} / ${1 + choose.below(4)})`,
      () => `(${int()} ${choose.pick(["<<", ">>"])} ${choose.below(3)})`,
      () => `(${int()} >>> ${24 + choose.below(8)})`,
      () => `(${choose.pick(["- ", "~"])}${int()})`,
      () => `(${this.test(depth - 1)} ? ${int()} : ${int()})`,
      () => `Math.${choose.pick(["min", "max"])}(${int()}, ${int()})`,
      () => `${choose.one(text, list)}.length`,
      () =>
        `${text()}.${choose.pick(["indexOf", "lastIndexOf"])}(${text()}${choose.one(
          () => "",
          () => `, ${int()}`,
        )})`,
      () =>
        `${list()}.${choose.pick(["indexOf", "lastIndexOf"])}(${choose.below(5)}${choose.one(
          () => "",
          () => `, ${int()}`,
        )})`,
      () => `${this.filledList(depth - 1)}[Math.abs(${int()}) % 2]`,
      () => `${this.dictionary(depth - 1)}.${choose.pick(["p", "q", "inner.p"])}`,
      () => `${list()}.reduce((sum, x) => ${this.natural(`(sum + x + ${int()})`)} % 97, ${int()})`,
      () => `(${list()}.find(${this.callback(() => this.test(depth - 1))}) ?? ${int()})`,
      () => `(QUERY_STRING.missing ?? ${int()})`,
      () => `parseInt(${int()} + 'px')`,
      !this.pure && (() => `tick(${int()})`),
      this.steady &&
        (() =>
          choose.one(
            () => `(+(${this.comparison(depth - 1)}))`,
            () => `(+(${this.missing(depth - 1)} ?? ${int()}))`,
            () => `[${this.awkward()}, ${this.awkward()}].indexOf(${this.awkward()})`,
            () => `rest(${choose.one(text, list)})`,
          )),
      this.steadyLite &&
        (() =>
          choose.one(
            () => `(+${choose.pick(["'12px'", "(n + 'px')", this.awkward()])})`,
            () => `${text()}.includes(${text()})`,
            () => `(${this.missing(depth - 1)} in ['', 5, '0'])`,
          )),
      () => "state.ticks",
      this.call("int", depth - 1),
      this.call("int", depth - 1),
      mutable &&
        (() =>
          choose.one(
            () => `${mutable()}++`,
            () => `(--${mutable()})`,
            () => `(${mutable()} = ${this.natural(int())} % 97)`,
          )),
      this.lite &&
        (() =>
          choose.one(
            () => "rand(9)",
            () => `(${int()} / ${text()}.length)`,
            () => `(unset || ${int()})`,
            () => `int(${text()})`,
            () => `(${this.test(depth - 1)})`,
          )),
    );
  }

  text(depth) {
    const { choose } = this;
    const leaf = () =>
      choose.one(
        () => literal(choose.some(0, 3, () => choose.pick(HOSTILE_PIECES)).join("")),
        this.variable("text"),
        this.variable("text"),
      );
    if (depth <= 0) return leaf();
    const [int, text, list] = ["int", "text", "list"].map((type) => () => this[type](depth - 1));
    const bounds = () => choose.some(0, 2, () => choose.one(int, () => String(choose.below(7) - 3))).join(", ");
    return choose.one(
      leaf,
      leaf,
      () => `(${text()} + ${choose.one(text, int)})`,
      () => `(${int()} + ${int()} + ${text()} + ${int()})`,
      () => `\`\${${int()}}\${${choose.one(text, int)}}\\$<\``,
      () => `(${this.test(depth - 1)} ? ${text()} : ${text()})`,
      () => `${text()}.${choose.pick(["toUpperCase", "toLowerCase", "trim", "trimStart", "trimEnd"])}()`,
      () => `${text()}.${choose.pick(["slice", "substring"])}(${bounds()})`,
      () => `${text()}.${choose.pick(["replace", "replaceAll"])}(${text()}, ${leaf()}).slice(0, 30)`,
      () => `${text()}.repeat(${choose.below(3)})`,
      () => `${text()}.split(${text()}).join('/')`,
      () => `${list()}.join(${choose.one(() => "", text)})`,
      () => `String(${int()})`,
      () => `encodeURIComponent(${text()})`,
      () => `decodeURIComponent(encodeURIComponent(${text()}) + '+')`,
      () => `Object.keys(${choose.one(() => this.dictionary(depth - 1), list)}).join()`,
      this.call("text", depth - 1),
      this.steadyLite &&
        (() => {
          const missing = this.missing(depth - 1);
          return choose.pick([
            `String(${missing})`,
            `\`<\${${missing}}\${${this.comparison(0)}}>\``,
            `html\`\${html.raw(${missing})}\${${missing}}\``,
            `\`\${[${this.int(0)}, 1]}\``,
            `QUERY_STRING.${choose.pick(["missing", "s"])}.${choose.pick(["slice(1)", "substring(n, 2)", "repeat(2)", "split('').join()"])}`,
            `[${missing}, 1, QUERY_STRING.missing].filter((x) => x).join()`,
          ]);
        }),
      this.lite &&
        (() =>
          choose.one(
            () => `(${text()} + unset)`,
            () => `${text()}[${int()}]`,
            () => `(QUERY_STRING.s | ${leaf()})`,
            () => `url_encode(${text()})`,
            () => `substr(${text()}, ${int()})`,
            () => `html\`\${${text()}}\``,
          )),
    );
  }

  /** Has two items at least. */
  filledList(depth) {
    return this.choose.one(
      () => `[${this.choose.some(2, 4, () => this.int(depth - 1)).join(", ")}]`,
      this.variable("list", ({ filled }) => filled),
    );
  }

  list(depth) {
    const { choose } = this;
    if (depth <= 0) return this.filledList(0);
    const list = () => this.list(depth - 1);
    return choose.one(
      () => this.filledList(depth),
      () => `${list()}.map(${this.callback(() => this.int(depth - 1))})`,
      () => `${list()}.filter(${this.callback(() => this.test(depth - 1))})`,
      () => `${list()}.slice(${choose.some(0, 2, () => choose.below(7) - 3).join(", ")})`,
      () => `Object.values({ p: ${this.int(depth - 1)}, q: 1 })`,
      this.call("list", depth - 1),
    );
  }

  dictionary(depth) {
    const int = () => this.int(depth - 1);
    return this.choose.one(
      () => `({ p: ${int()}, 'q': ${int()}, inner: { p: ${int()} } })`,
      this.variable("dictionary"),
      this.variable("dictionary"),
    );
  }

  comparison(depth) {
    return `${this.int(depth)} ${this.choose.pick(["<", "<=", "==", "!==", ">", ">="])} ${this.int(depth)}`;
  }

  test(depth) {
    const { choose } = this;
    const [int, text, list] = ["int", "text", "list"].map((type) => () => this[type](depth - 1));
    const compare = () => `${int()} ${choose.pick(["<", "<=", "==", "!==", ">", ">="])} ${int()}`;
    if (depth <= 0) return compare();
    const test = () => this.test(depth - 1);
    const right = () => this.withoutEffects(test);
    return choose.one(
      compare,
      compare,
      int,
      text,
      () => `!(${test()})`,
      () => `(${test()} ${choose.pick(["&&", "||"])} ${right()})`,
      () => `(${test()} && ${right()} || ${right()})`,
      () => (this.steady ? `'k' + ${text()} === 'k' + ${text()}` : `${text()} === ${text()}`),
      this.steady &&
        (() =>
          choose.one(
            () =>
              `(${compare()}) ${choose.pick(["===", "!=="])} ${choose.one(
                () => "true",
                () => "false",
                () => `(${compare()})`,
              )}`,
            () => `({ is: ${compare()} }).is === ${choose.pick(["true", "false"])}`,
            () => `/^\\d*$/.test(${this.awkward()})`,
            () => `${this.awkward()}.match(/^(\\d*)$/)`,
          )),
      () => `${text()}.${choose.pick(["includes", "startsWith", "endsWith"])}(${text()})`,
      () => `${list()}.includes(${int()})`,
      () => `${list()}.${choose.pick(["some", "every"])}(${this.callback(test)})`,
      () => `(${choose.pick(REGEXES)}.test(${text()}))`,
      () => `${text()}.match(${choose.pick(REGEXES)})`,
      this.lite &&
        (() =>
          choose.one(
            () => `${int()} in [1, 2, ${int()}]`,
            () => `exists(${text()})`,
            () => `${text()} has ${text()}`,
            () => `${text()} == ${int()}`,
          )),
    );
  }
}
