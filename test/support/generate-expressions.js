// Typed random expressions. They stay clear of the documented differences from JavaScript:
// integers stay small, indexes stay in range, strings are ASCII, and truth values appear only in tests.
import { HOSTILE_PIECES, literal } from "./property.js";

const REGEXES = ["/^h/i", "/l+o$/", "/\\d/", "/[a-c]|\\$/", "/^[^x]*\\(/", "/(a|b)\\1/", "/\\//", "/['\"]/"];

export class Expressions {
  /** The variables and functions in scope, as `{ name, type, … }`. */
  scope = [];
  counter = 0;

  /** `lite` allows what JavaScript would run differently, for comparing levels with one another. */
  constructor(choose, lite) {
    this.choose = choose;
    this.lite = lite;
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
    if (candidates.length === 0) return false;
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
    const mutable = this.variable("int", (entry) => this.isWritable(entry));
    return choose.one(
      leaf,
      leaf,
      () => `(${int()} ${choose.pick(["+", "-", "&", "^", "+"])} ${int()})`,
      () => `(${int()} + ${int()} - ${int()})`,
      () => `((${int()}) | ${choose.below(9)})`,
      () => `(${int()} * ${int()} % 97)`,
      () => `Math.trunc(${int()} / ${1 + choose.below(4)})`,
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
      () => `${list()}.reduce((sum, x) => (sum + x + ${int()}) % 97, ${int()})`,
      () => `(${list()}.find(${this.callback(() => this.test(depth - 1))}) ?? ${int()})`,
      () => `(QUERY_STRING.missing ?? ${int()})`,
      () => `parseInt(${int()} + 'px')`,
      () => `tick(${int()})`,
      () => "state.ticks",
      this.call("int", depth - 1),
      this.call("int", depth - 1),
      mutable &&
        (() =>
          choose.one(
            () => `${mutable()}++`,
            () => `(--${mutable()})`,
            () => `(${mutable()} = ${int()} % 97)`,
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

  test(depth) {
    const { choose } = this;
    const [int, text, list] = ["int", "text", "list"].map((type) => () => this[type](depth - 1));
    const compare = () => `${int()} ${choose.pick(["<", "<=", "==", "!==", ">", ">="])} ${int()}`;
    if (depth <= 0) return compare();
    const test = () => this.test(depth - 1);
    return choose.one(
      compare,
      compare,
      int,
      text,
      () => `!(${test()})`,
      () => `(${test()} ${choose.pick(["&&", "||"])} ${test()})`,
      () => `(${test()} && ${test()} || ${test()})`,
      () => `${text()} === ${text()}`,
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
