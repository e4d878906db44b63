// Short, untyped JS-lite programs over a handful of names, so that any two statements are likely to touch the same thing:
// a list with several holders, a loop's variables, captures, or a name that a keyed assignment makes a dictionary.
//
// The `steady` mode is for comparing levels under any answers to the open points. It avoids one only where the program
// itself would say it in ESI's own terms:
// - a plain assignment or an argument that may be unset (assign-undefined);
// - `+` on a value that may be unset or a truth value (undefined-operand, boolean-value);
// - two functions with a parameter of the same name (function-scope).

const NAMES = ["q", "q", "r", "d", "g", "unset", "row", "m", "x", "y"];
const LOOP_VARIABLES = ["row", "row_number", "row_number", "row_index"];

class Entangled {
  functions = [];
  /** Undefined at the top level. */
  locals;

  constructor(choose, steady) {
    this.choose = choose;
    this.steady = steady;
  }

  set(value) {
    return this.steady ? `(${value} ?? '')` : value;
  }

  sum(values) {
    return values.map((value) => this.set(value)).join(" + ");
  }

  name() {
    const { choose, locals } = this;
    return choose.pick(locals?.length && choose.below(2) ? locals : NAMES);
  }

  lookup() {
    return this.name() + this.choose.pick(["[0]", "[1]", ".k", ".k"]);
  }

  call(depth) {
    if (this.functions.length === 0) return false;
    return () => {
      const { name, count } = this.choose.pick(this.functions);
      return `${name}(${Array.from({ length: count }, () => this.set(this.value(depth - 1))).join(", ")})`;
    };
  }

  change() {
    return `list_delitem(${this.choose.pick(["q", "q", "r", ...(this.locals ?? [])])}, 0)`;
  }

  match() {
    return `${this.choose.pick(["s", "'xay'", this.name()])} matches '${this.choose.pick(["(l+)", "(a)", "(.)$"])}'`;
  }

  value(depth) {
    const { choose } = this;
    const leaf = () =>
      choose.one(
        () => this.name(),
        () => this.name(),
        () => this.lookup(),
        () => choose.pick(["1", "'.'", "n", "MATCHES[1]"]),
        () => choose.pick(LOOP_VARIABLES),
      );
    if (depth <= 0) return leaf();
    const value = () => this.value(depth - 1);
    return choose.one(
      leaf,
      leaf,
      () => this.change(),
      this.call(depth),
      this.call(depth),
      this.call(depth),
      () => `(${this.set(value())} + ${this.set(value())})`,
      () => `${choose.pick(["len", "str", "join"])}(${value()})`,
      () =>
        choose.one(
          () => `[${value()}, ${value()}]`,
          () => `({ k: ${value()} })`,
          () => `\`\${${value()}}\${${value()}}\``,
          () => `(${this.name()} ?? ${value()})`,
          () => `(${this.test(depth - 1)} ? ${value()} : ${value()})`,
          () => `(${this.match()})`,
          () => "rand(9)",
        ),
    );
  }

  test(depth) {
    return this.choose.one(
      () => this.choose.pick(["n", "z", "1"]),
      () => this.value(depth),
      () => `${this.value(depth)} == ${this.value(0)}`,
      () => this.match(),
      () => `${this.match()} as m`,
      () => `${this.match()} as m && ${this.value(0)} == ${this.value(0)}`,
    );
  }

  /** Every way in which a value becomes text. A function cannot print, so it records. */
  show(...values) {
    if (this.locals) return `add_header('X-Seen', url_encode('' + ${this.sum(values)}));`;
    return this.choose.one(
      () => `print(${values.join(", ")});`,
      () => `print(${values.join(", ' ', ")});`,
      () => `print(${this.sum(values)});`,
      () => `include(src=\`/echo?${values.map((value) => `\${${value}}`).join("&")}\`, dca='none');`,
    );
  }

  /** A value that is set once and read once, which is what the optimizer moves. */
  relay() {
    const { choose } = this;
    const name = `once${choose.at}`;
    const source = choose.one(
      () => this.change(),
      () => this.value(1),
      () => this.name(),
    );
    const use = choose.one(
      () => this.show(this.value(0), name),
      () => this.show(this.name(), name),
      () => this.show(name, this.value(1)),
      () => `${this.name()}[${this.value(0)}] = ${name};`,
      () => `if (${this.test(0)} && ${name}[0] == ${this.value(0)}) ${this.show("'!'")}`,
    );
    return `const ${name} = ${this.set(source)}; ${use}`;
  }

  loop(depth) {
    const { choose } = this;
    const head = `${choose.pick(["const row", "row", "row", "x"])} of ${choose.pick(["['a', 'b']", "[1, 2]", "[q, r]", "q"])}`;
    const body = choose.one(
      () => this.show(this.value(1), "row"),
      () => `g += ${this.set(this.value(1))};`,
      () => this.statements(depth - 1),
      () => this.statements(depth - 1),
      () => "",
    );
    return `for (${head}) { ${body} }`;
  }

  statement(depth) {
    const { choose } = this;
    const block = () => `{ ${this.statements(depth - 1)} }`;
    return choose.one(
      () => this.show(this.value(1), this.value(1)),
      () => `${this.name()} = ${this.set(this.value(2))};`,
      () => `${this.lookup()} = ${this.value(1)};`,
      () => this.relay(),
      () => `void (${this.value(1)});`,
      depth > 0 && (() => this.loop(depth)),
      depth > 0 &&
        (() =>
          choose.one(
            () => `if (${this.test(1)}) ${block()}`,
            () => `if (${this.test(1)}) ${block()} else ${block()}`,
            () => `try ${block()} catch ${block()}`,
          )),
    );
  }

  statements(depth) {
    return this.choose.some(1, 2, () => this.statement(depth)).join(" ");
  }

  function(at) {
    const { choose } = this;
    const parameters = ["a", "b"].slice(0, choose.below(3)).map((name) => (this.steady ? name + at : name));
    this.locals = parameters;
    const opening = choose.one(
      () => "",
      () => "",
      () => `${this.lookup()} = ${this.value(0)};`,
      () => this.statements(1),
    );
    const text = `function f${at}(${parameters.join(", ")}) { ${opening} return ${this.value(1 + choose.below(2))}; }`;
    this.locals = undefined;
    this.functions.push({ name: `f${at}`, count: parameters.length });
    return text;
  }

  program() {
    const { choose } = this;
    return [
      "n = int(QUERY_STRING.n); z = int(QUERY_STRING.z); s = QUERY_STRING.s;",
      "q = ['a', 'b', 'c', 'd', 'e', 'f', 'g', 'h'];",
      `r = ${choose.pick(["q", "[1, 2, 3, 4, 5, 6]", "q + [n]"])};`,
      `d = ${choose.pick(["{ k: q }", "{ k: 1 }", "{ k: n, other: 2 }"])};`,
      `g = ${choose.pick(["5", "''", "n"])};`,
      ...choose.some(0, 3, (at) => this.function(at)),
      ...choose.some(1, 4, () => this.statement(2)),
      `print(${choose.some(1, 3, () => `'|', ${this.name()}`).join(", ")});`,
    ].join("\n");
  }
}

export const generateEntangled = (decisions, steady = false) => new Entangled(decisions.chooser(), steady).program();
