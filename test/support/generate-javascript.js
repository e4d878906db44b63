// Programs for the javascript dialect. Nothing is avoided: each expression is meant to be of some kind, and now and then
// is of any other, so that types mix, values go missing, and JavaScript itself throws.
import { UNKNOWNS } from "./dialect.js";
import { Expressions, KINDS } from "./generate-javascript-expressions.js";

/** How a made function is handed out, and how it is got at. */
const HOLDERS = [
  ["INNER", "MADE"],
  ["{ get: INNER }", "MADE.get"],
  ["{ size: n, get() { return INNER(); } }", "MADE.get"],
  ["{ set: INNER, get: INNER }", "((both) => (both.set(), both.get))(MADE)"],
  ["{ api: { get: INNER } }", "MADE.api.get"],
  ["{ ...{ get: INNER } }", "MADE.get"],
  ["[INNER, INNER]", "MADE[z]"],
  ["[n, INNER]", "(([, get]) => get)(MADE)"],
  ["n > 1 ? INNER : INNER", "MADE"],
  ["z ? undefined : { get: INNER }", "MADE?.get"],
  ["new Map([[s, INNER]])", "MADE.get(s)"],
  ["() => INNER", "MADE()"],
  ["() => ({ get: INNER })", "MADE().get"],
];

const LIST_CHANGES = ["HELD.pop()", "HELD.shift()", "HELD.push(n)", "HELD.length = 1"];
const CHANGES = {
  ints: LIST_CHANGES,
  list: [...LIST_CHANGES, "delete HELD[1]"],
  set: ["HELD.add(n)", "HELD.delete(n)", "HELD.clear()"],
  map: ["HELD.set(s, n)", "HELD.delete(s)", "HELD.clear()"],
  table: ["delete HELD.b", "delete HELD[s]"],
};

/** Names that mean something to ESI, to the compiler or to its library. */
const LOADED_NAMES =
  "len str item index lower join time int rand ARGS MATCHES jsl_1 page_v1 list text at i_index".split(" ");

/** Each hides a built-in that the compiler reasons about, and then uses it as that would be used. */
const IMPOSTORS = [
  "const Math = { floor: (x) => x + 1, random: () => 2, sqrt: (x) => x }; print(Math.floor(Math.random() * INT), Math.sqrt(INT));",
  "const parseInt = (text, radix) => radix; print(parseInt(TEXT, 16) % 7);",
  "const Array = (size) => [size, 1]; print(Array(INT).fill(INT));",
  "const Date = { now: () => 4000 }; print(Date.now() / 1000);",
  "const Number = { isInteger: (x) => x }; print(Number.isInteger(INT));",
  "const undefined = INT; print([n][n] === undefined);",
];

/** Each lengthens `LIST` while it goes through it. `len` only looks like ESI's. */
const GROWING_LOOPS = [
  "for (let i = 0; i < HELD.length; i++) { const EACH = HELD[i]; BODY }",
  "const len = () => HELD.length; for (let i = 0; i < len(); i++) { const EACH = HELD[i]; BODY }",
  "const box = { held: HELD }; for (let i = 0; i <= box.held.length - 1; i += 1) { const EACH = box.held[i]; BODY }",
  "for (let i = 0, size = HELD.length; i < size; i++) { const EACH = HELD[i]; BODY size = Math.min(HELD.length, 5); }",
  "for (const EACH of HELD) { BODY }",
  "HELD.forEach((EACH) => { BODY });",
];

export class Programs extends Expressions {
  loops = [];
  result = undefined;

  declaration() {
    const { choose } = this;
    const kind = choose.pick(KINDS);
    const name = this.fresh("v");
    const value = this.of(kind, 2);
    const [text, isConstant] = choose.one(
      () => [`let ${name} = ${value};`],
      () => [`let ${name} = ${value};`],
      () => [`const ${name} = ${value};`, true],
      () => [`var ${name} = ${value};`],
      () => [`let ${name}; ${kind === "any" ? `if (${this.test(1)}) ` : ""}${name} = ${value};`],
      () => [
        `let [, ${name} = ${this.of(kind, 0)}] = ${choose.pick(["[0, VALUE]", "[0, VALUE].slice(0, n)", "[z]"]).replace("VALUE", () => value)};`,
      ],
      () => [`let { k: ${name} = ${this.of(kind, 0)} } = { ${choose.pick(["k", "k", "j"])}: ${value} };`],
    );
    this.scope.push({ name, kind, isConstant });
    return text;
  }

  function() {
    const { choose } = this;
    const name = this.fresh("f");
    const kind = choose.pick(KINDS);
    const parameters = choose.some(0, 3, () => ({ name: this.fresh("p"), kind: choose.pick(KINDS) }));
    const recurses = choose.below(4) === 0;
    const head = parameters.map((each) => (choose.below(5) ? each.name : `${each.name} = ${this.of(each.kind, 0)}`));
    const outer = [this.loops, this.result];
    [this.loops, this.result] = [[], kind];
    const body = this.scoped(parameters, () => {
      const before = choose.some(0, 2, () => this.statement(1)).join(" ");
      const again = recurses
        ? `if (left > 0) { const inner = ${name}(left - 1${parameters.map((each) => `, ${this.of(each.kind, 1)}`).join("")}); ${this.show("inner")} }`
        : "";
      return `${before} ${again} return ${this.of(kind, 2)};`;
    });
    [this.loops, this.result] = outer;
    this.scope.push({ name, kind: "function", result: kind, parameters, recurses });
    const list = [...(recurses ? ["left"] : []), ...head].join(", ");
    return choose.below(2) ? `function ${name}(${list}) { ${body} }` : `const ${name} = (${list}) => { ${body} };`;
  }

  /** A function that makes functions, which keep its variables, and some uses of those. */
  factory() {
    const { choose } = this;
    const [name, first, second] = ["make", "made", "made"].map((base) => this.fresh(base));
    const kind = choose.pick(KINDS);
    const parameters = choose.some(1, 2, () => ({ name: this.fresh("p"), kind: choose.pick([kind, ...KINDS]) }));
    const [holder, opener] = choose.pick(HOLDERS);
    const body = this.inCallback(() =>
      this.scoped(parameters, () => {
        const early = choose.below(6) === 5 && this.test(1);
        const locals = choose.some(0, 1, () => this.declaration());
        const own = this.scope.slice(-parameters.length - locals.length);
        const inner = () =>
          `(() => ${choose.one(
            () => choose.pick(own).name,
            () => `[${choose.pick(own).name}, ${this.of(kind, 1)}]`,
            () => `(${this.effect(1)}, ${choose.pick(own).name})`,
            () => `(${parameters[0].name} = ${this.of(parameters[0].kind, 1)})`,
          )})`;
        const result = () => `return ${holder.replace(/INNER/g, inner)};`;
        return `${early ? `if (${early}) ${result()}` : ""} ${locals.join(" ")} ${result()}`;
      }),
    );
    const list = parameters.map((each) => each.name).join(", ");
    const make = () => `${name}(${parameters.map((each) => this.of(each.kind, choose.below(2))).join(", ")})`;
    const use = (made) => this.show(`${opener.replace("MADE", () => made)}()`);
    const uses = choose.one(
      () => use(make()),
      () => `const ${first} = ${make()}, ${second} = ${make()}; ${[first, second, first].map(use).join(" ")}`,
      () => `let ${first} = ${make()}; ${use(first)} if (${this.test(1)}) ${first} = ${make()}; ${use(first)}`,
      () => `const ${second} = () => ${make()}, ${first} = ${second}(); ${use(`${second}()`)} ${use(first)}`,
      () => `const ${first} = ${make()}; ${this.statement(0)} ${use(first)} ${use(first)}`,
      () => `for (const ${first} of ${choose.pick(["[0, 1]", "s"])}) { ${use(make())} }`,
      () =>
        `for (const ${first} of ${choose.pick([`[${make()}, ${make()}]`, `[n, z].map(() => ${make()})`])}) { ${use(first)} }`,
    );
    return `${choose.below(2) ? `function ${name}(${list}) { ${body} }` : `const ${name} = (${list}) => { ${body} };`} ${uses}`;
  }

  show(value) {
    return this.choose.one(
      () => `print(${value}, ';');`,
      () => `print(${value}, ';');`,
      () => `print(\`<\${${value}}>\`);`,
      () => `print(JSON.stringify(${value}), ';');`,
    );
  }

  block(depth, declared = []) {
    return this.scoped(declared, () => `{ ${this.choose.some(1, 3, () => this.statement(depth - 1)).join(" ")} }`);
  }

  loop(depth) {
    const { choose } = this;
    const [name, label] = [this.fresh("i"), this.fresh("loop")];
    const body = (kind) => {
      this.loops.push(label);
      const text = this.block(depth, [{ name, kind, isConstant: true }]);
      this.loops.pop();
      return text;
    };
    // A body may lengthen what it goes through, so such loops count their rounds.
    const bounded = (head, kind, first = "") =>
      `{ let ${name}_rounds = 0; ${label}: for (${head}) { if (++${name}_rounds > 4) break; ${first} ${body(kind)} } }`;
    const list = this.variable("ints");
    return choose.one(
      () => bounded(`const ${name} of ${this.of("ints", 1)}`, "int"),
      () => bounded(`const ${name} of ${this.of(choose.pick(["texts", "text"]), 1)}`, "text"),
      () => bounded(`const ${name} of ${this.of(choose.pick(["list", "set"]), 1)}`, "any"),
      () => bounded(`const ${name} in ${this.of(choose.pick(["object", "table", "list"]), 1)}`, "text"),
      () => {
        // The body changes one of two things that the loop may be going through.
        const [word, kinds] = choose.pick([
          ["of", ["set", "map", "ints", "list"]],
          ["in", ["table", "ints", "list"]],
        ]);
        const [kind, other] = [choose.pick(kinds), choose.pick([...kinds, word === "in" ? "missing" : "text"])];
        const held = this.fresh("held");
        const change = choose.pick(CHANGES[kind]).replace("HELD", held);
        const head = `const ${name} ${word} (${this.test(1)} ? ${held} : ${this.of(other, 1)})`;
        return `{ const ${held} = ${this.of(kind, 1)}; ${bounded(head, word === "in" ? "text" : "any", `${change}; ${this.show(name)}`)} }`;
      },
      () =>
        bounded(
          `const [${name}] of ${choose.one(
            () => `Object.entries(${this.of("table", 1)})`,
            () => this.of("map", 1),
          )}`,
          "any",
        ),
      list && (() => bounded(`let ${name} = 0; ${name} < ${list}.length; ${name}++`, "int")),
      list && (() => bounded(`let ${name} = ${list}.length - 1; ${name} >= 0; ${name}--`, "int")),
      () =>
        `${label}: for (let ${name} = ${choose.pick(["0", "z", "-1", "n - 3"])}; ${name} ${choose.pick(["<", "<="])} ${choose.pick(["2", "n / 2", "z", "n - 2"])}; ${name}${choose.pick(["++", " += 2"])}) ${body("int")}`,
      () => `{ let ${name} = 0; ${label}: while (${name}++ < 3 && ${this.test(1)}) ${body("int")} }`,
      () => `{ let ${name} = 0; ${label}: do ${body("int")} while (++${name} < 2); }`,
    );
  }

  /** Declares a name that is in use already, by the program or by ESI, in a block or as a parameter. */
  shadowing(depth) {
    const { choose } = this;
    if (choose.below(5) === 4) return `{ ${this.fill(choose.pick(IMPOSTORS), 1)} }`;
    const name = choose.pick([choose.pick(LOADED_NAMES), choose.pick(this.scope)?.name ?? "len"]).split(".")[0];
    const [kind, kept] = [choose.pick(KINDS), this.fresh("kept")];
    const value = this.of(kind, 1);
    // What is reached through the name is hidden with it.
    const hidden = this.scope
      .filter((each) => each.name.startsWith(`${name}.`))
      .map((each) => ({ name: each.name, kind: "hidden" }));
    const block = () => this.block(depth, [...hidden, { name, kind }]);
    return choose.one(
      () => `{ const ${kept} = ${value}; { let ${name} = ${kept}; ${block()} } }`,
      () => `((${name}) => ${this.inCallback(block)})(${value});`,
    );
  }

  growingLoop(depth) {
    const { choose } = this;
    const [held, each, grow] = ["held", "each", "grow"].map((base) => this.fresh(base));
    const push = choose.pick([`${held}.push(${each} - 1)`, `${grow}(${each})`, `${held}[${held}.length] = 1`]);
    const start = `const ${held} = [...${this.of("ints", 1)}], ${grow} = (x) => ${held}.push(x + 1);`;
    // The loop's own names hide any others.
    const hidden = ["len", "i", "size", "box"].map((name) => ({ name, kind: "hidden" }));
    const body = this.inCallback(() =>
      this.scoped([...hidden, { name: each, kind: "int", isConstant: true }], () => this.show(this.of("int", depth))),
    );
    const parts = { HELD: held, EACH: each, BODY: `if (${held}.length < 6) ${push}; print(${each}); ${body}` };
    return `{ ${start} { ${choose.pick(GROWING_LOOPS).replace(/HELD|EACH|BODY/g, (word) => parts[word])} } }`;
  }

  switch(depth) {
    const { choose } = this;
    const kind = choose.pick(["int", "text", "any", "boolean"]);
    const clauses = choose.some(1, 3, () => `case ${this.of(kind, choose.below(2))}:`);
    if (choose.below(2)) clauses.splice(choose.below(clauses.length + 1), 0, "default:");
    const bodies = clauses.map(
      (clause) =>
        `${clause} ${choose.one(
          () => `${this.block(depth)} break;`,
          () => this.block(depth),
          () => "",
        )}`,
    );
    return `switch (${this.of(kind, 1)}) { ${bodies.join(" ")} }`;
  }

  try(depth) {
    const { choose } = this;
    const name = this.fresh("error");
    this.guarded++;
    const body = this.block(depth);
    this.guarded--;
    const thrown = choose.one(
      () => `new ${choose.pick(["Error", "RangeError"])}(${this.of("text", 0)})`,
      () => this.of("any", 0),
    );
    const handler = choose.one(
      () => `catch ${this.block(depth)}`,
      () =>
        `catch (${name}) { print(${name} instanceof TypeError ? 'type' : ${name} instanceof Error ? ${name}.name : ${name}); }`,
    );
    return `try { ${body} if (${this.test(1)}) throw ${thrown}; } ${handler}${choose.below(3) ? "" : ` finally ${this.block(depth)}`}`;
  }

  jump() {
    const { choose, loops, result } = this;
    const jumps = [
      result && (() => `return${choose.below(12) ? ` ${this.of(result, 1)}` : ""};`),
      loops.length > 0 && (() => `${choose.pick(["break", "continue"])} ${choose.pick(loops)};`),
    ].filter(Boolean);
    return jumps.length > 0 && (() => `if (${this.test(1)}) ${choose.one(...jumps)}`);
  }

  statement(depth) {
    const { choose } = this;
    const nested = depth > 0 && !choose.done;
    return choose.one(
      () => this.show(this.of(choose.pick(KINDS), 2)),
      () => this.show(this.of(choose.pick(KINDS), 3)),
      () => this.show(this.of("boolean", 2)),
      () => this.declaration(),
      () => this.declaration(),
      () => `${this.effect(2)};`,
      () => `${this.effect(2)};`,
      () => `${this.effect(1)};`,
      this.jump(),
      nested && (() => this.function()),
      nested && choose.below(2) && (() => this.factory()),
      nested &&
        (() => `if (${this.test(2)}) ${this.block(depth)}${choose.below(2) ? "" : ` else ${this.block(depth)}`}`),
      nested && (() => this.loop(depth)),
      nested && (() => (choose.below(3) ? this.shadowing(depth) : this.growingLoop(depth))),
      nested &&
        (() =>
          choose.one(
            () => this.switch(depth),
            () => this.try(depth),
          )),
      nested &&
        (() =>
          `${this.of("ints", 1)}.forEach((${this.fresh("x")}) => ${this.inCallback(() => this.block(depth, [{ name: `x${this.names}`, kind: "int" }]))});`),
    );
  }

  inCallback(make) {
    const outer = [this.loops, this.result];
    [this.loops, this.result] = [[], "any"];
    const text = make();
    [this.loops, this.result] = outer;
    return text;
  }

  opening() {
    return [...this.choose.some(1, 4, () => this.declaration()), ...this.choose.some(0, 2, () => this.function())];
  }

  program() {
    const { choose } = this;
    const parts = this.opening();
    do parts.push(this.statement(2));
    while (!choose.done && parts.length < 14);
    const shown = this.scope
      .filter(({ kind }) => kind !== "function" && kind !== "component")
      .map(({ name, kind }) => (kind === "map" || kind === "set" ? `[...${name}]` : name));
    return `${UNKNOWNS}${parts.join("\n")}\nprint('|', JSON.stringify([${shown.join(", ")}]));\n`;
  }
}

export const generateJavaScript = (decisions) => new Programs(decisions.chooser()).program();
