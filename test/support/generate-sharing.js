// Short JavaScript programs in which lists get second holders by every route, and keyed assignments change their own keys.

const LISTS = ["l", "m", "o.l", "o.l", "o.k", "p.l", "rows[0]"];
const DICTIONARIES = ["o", "p"];

class Sharing {
  functions = [];
  inFunction = false;

  constructor(choose) {
    this.choose = choose;
  }

  place() {
    return this.choose.pick(this.inFunction ? [...LISTS, "a", "a", "b.l", "b.l"] : LISTS);
  }

  dictionary() {
    const { choose } = this;
    const name = () => choose.pick(this.inFunction ? [...DICTIONARIES, "b"] : DICTIONARIES);
    return choose.one(
      name,
      name,
      () => `(n ? ${name()} : ${name()})`,
      () => `(${name()})`,
    );
  }

  list(depth) {
    const { choose } = this;
    const leaf = () =>
      choose.one(
        () => this.place(),
        () => this.place(),
        () => "[1, 0]",
      );
    if (depth <= 0) return leaf();
    const list = () => this.list(depth - 1);
    const call = this.functions.length > 0 && (() => `${choose.pick(this.functions)}(${list()}, ${this.dictionary()})`);
    return choose.one(leaf, call, call, () =>
      choose.one(
        () => `${this.dictionary()}.l`,
        () => `(n ? ${list()} : ${list()})`,
        () => `(${list()} ?? ${list()})`,
        () => `(0, ${list()})`,
        () => `[${list()}][0]`,
        () => `${list()}.slice()`,
        () => `Object.values(${this.dictionary()})[0]`,
        () => `[0].map((x) => ${list()})[0]`,
        () => `(${this.target()} = ${list()})`,
      ),
    );
  }

  /** A function that assigned to a top-level variable would differ from JavaScript, as documented. */
  target() {
    return this.choose.pick(this.inFunction ? ["o.l", "p.l", "b.l", "rows[0]", "a"] : LISTS);
  }

  /** Every item is 0 or 1, and every list has two at least. */
  bit(depth) {
    const { choose } = this;
    const item = () => `${this.place()}[${this.bit(depth - 1)}]`;
    if (depth <= 0)
      return choose.one(
        () => choose.pick(["0", "1", "i"]),
        () => `${this.place()}[0]`,
      );
    return choose.one(
      item,
      () => `(${item()} ${choose.pick(["=", "=", "^=", "||=", "&&=", "??="])} ${this.bit(depth - 1)})`,
      () => `(${this.target()} = ${this.list(0)}, ${this.bit(0)})`,
      !this.inFunction && (() => "(i ^= 1)"),
      !this.inFunction && (() => `(${this.place()}.push(${this.bit(depth - 1)}) % 2)`),
    );
  }

  statement() {
    const { choose } = this;
    return choose.one(
      () => `${this.target()} = ${this.list(2)};`,
      () => `${this.target()} = ${this.list(2)};`,
      () => `log.text += ${this.bit(2)};`,
      () => `log.text += ${this.list(1)}.length;`,
      () =>
        choose.one(
          () => `[${this.target()}] = [${this.list(1)}];`,
          () => `[${this.target()} = ${this.list(1)}] = [];`,
          () => `({ l: ${this.target()} } = ${this.dictionary()});`,
          () => `for (const each of rows) ${this.target()} = each;`,
          () => `for (const each of rows) log.text += each.length;`,
          () => `{ const own = ${this.list(1)}; log.text += own.length; }`,
          () => `{ const own = ${this.dictionary()}; ${this.target()} = own.l; }`,
        ),
    );
  }

  function(at) {
    const { choose } = this;
    this.inFunction = true;
    const again = choose.one(
      () => "",
      () => "",
      () => `if (log.calls++ == 0) return f${at}(${this.list(0)}, ${this.dictionary()});`,
    );
    const body = `${again} ${choose.some(0, 1, () => this.statement()).join(" ")} return ${this.list(1)};`;
    this.inFunction = false;
    this.functions.push(`f${at}`);
    return `function f${at}(a, b) { ${body} }`;
  }

  program() {
    const { choose } = this;
    return [
      "let n = int(QUERY_STRING.n), i = 0, l = [0, 1], m = [1, 1], rows = [[0, 0]];",
      "const o = { l: [0, 1], k: [1, 0] }, p = { l: [1, 0] }, log = { text: '', calls: 0 };",
      ...choose.some(0, 2, (at) => this.function(at)),
      ...choose.some(1, 3, () => this.statement()),
      ...choose.some(0, 1, () => `${this.place()}.push(${this.bit(choose.below(2))});`),
      `print(log.text, ${[...new Set(LISTS)].map((list) => `'|', ${list}.join('')`).join(", ")});`,
    ].join("\n");
  }
}

export const generateSharing = (decisions) => new Sharing(decisions.chooser()).program();
