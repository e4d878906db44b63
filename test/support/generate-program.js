// Random programs that are both JS lite and, unless `lite` is set, JavaScript.
import { Expressions } from "./generate-expressions.js";
import { INPUTS } from "./library.js";

const TYPES = ["int", "int", "text", "list", "dictionary"];

/** Fragments that read and set a variable of the page. */
export const FRAGMENTS = {
  "/reads": "<esi:vars>[$(n)$(v0)]</esi:vars>",
  "/sets": '<esi:assign name="z" value="$(n)+1"/>',
};

/** One that takes a string or a list, and one that holds a temporary across its own call. */
const STEADY_FUNCTIONS = `
function rest(either) { return either.slice(1).length; }
function sum(left) { return left < 1 ? 1 : (left > 1 ? left : 7) + [left - 1, 0].reduce((all, x) => all * 2 + sum(x) + x, 3); }`;

class Programs extends Expressions {
  inFunction = false;
  result = undefined;
  loops = [];
  declared = new Set();

  local(name) {
    return this.steady && this.inFunction ? `${name}_${this.owner}` : name;
  }

  isWritable({ writable, global }) {
    return writable && !(global && this.inFunction === "real");
  }

  value(type, depth = 2) {
    if (type === "list") return this.filledList(depth);
    return type === "int"
      ? `${this.natural(this.int(depth))} % 97`
      : type === "text"
        ? `${this.text(depth)}.slice(0, 20)`
        : this.dictionary(depth);
  }

  /** Names repeat, so that blocks shadow one another. A block declares first, as JavaScript's dead zone demands. */
  declarations() {
    const names = [...new Set(this.choose.some(0, 2, () => this.local(`v${this.choose.below(4)}`)))].filter(
      (name) => !this.declared.has(name),
    );
    this.scope.push(...names.map((name) => ({ name, type: "undeclared" })));
    return names.map((name) => {
      const type = this.choose.pick(TYPES);
      const text = this.choose.one(
        () => `let ${name} = ${this.value(type)};`,
        () => `let [, ${name} = 0] = [0, ${this.value(type)}]${type === "text" ? ".map((x) => x + '.')" : ""};`,
        () => `let { key: ${name} } = { key: ${this.value(type)} };`,
      );
      this.scope.push({ name, type, writable: true, filled: true, global: !this.inFunction });
      return text;
    });
  }

  statements(depth, declared = []) {
    return this.scoped([], () => {
      this.declared = new Set(declared);
      return [...this.declarations(), ...this.choose.some(1, 3, () => this.statement(depth))].join("\n");
    });
  }

  block(depth) {
    return `{\n${this.statements(depth - 1)}\n}`;
  }

  loop(depth) {
    const { choose } = this;
    const name = this.local(`i${this.loops.length}`);
    const label = `loop${this.counter++}`;
    const bound = () => `${this.natural(this.int(1))} % 4`;
    const body = (type = "int") => {
      this.loops.push(label);
      const text = this.scoped([{ name, type }], () => this.block(depth));
      this.loops.pop();
      return text;
    };
    const fixed = `limit${this.counter++}`;
    return choose.one(
      () => `${label}: for (const ${name} of ${this.list(1)}.slice(0, 3)) ${body()}`,
      () => `${label}: for (const ${name} of [2, 3]) ${body()}`,
      () => `${label}: for (const ${name} in ${this.dictionary(1)}) ${body("text")}`,
      () =>
        `${label}: for (let ${name} = ${bound()}; ${name} ${choose.pick(["<", "<="])} ${choose.one(
          () => 3,
          () => "n % 4",
        )}; ${name}${choose.pick(["++", " += 2"])}) ${body()}`,
      () =>
        `${label}: for (let ${name} = ${bound()}; ${choose.pick(["-1 <", "0 <="])} ${name}; ${name}${choose.pick(["--", " -= 2"])}) ${body()}`,
      () =>
        `{ const ${fixed} = ${bound()}; let ${name}; ${label}: for (${name} = 0; ${name} < ${fixed}; ${name} += 1 + z * z) ${body()} ${this.emit(name)} }`,
      () =>
        `{ let ${name} = 0; ${label}: while (${name}++ < 3 && (${this.withoutEffects(() => this.test(1))})) ${body()} }`,
      () => `{ let ${name} = 0; ${label}: do ${body()} while (++${name} < 2) }`,
    );
  }

  /** A function cannot print, so it records. */
  emit(value) {
    return this.inFunction === "real"
      ? `state.log += ${value};`
      : `${this.choose.pick(["print", "printv"])}(${value}${this.choose.pick(["", ", ';'"])});`;
  }

  jump() {
    const { choose, loops, result } = this;
    const jumps = [
      result && (() => `return ${this.value(result, 1)};`),
      loops.length > 0 &&
        (() =>
          `${choose.pick(["break", "continue"])}${choose.one(
            () => "",
            () => ` ${choose.pick(loops)}`,
          )};`),
    ].filter(Boolean);
    return jumps.length > 0 && (() => `if (${this.test(1)}) ${choose.one(...jumps)}`);
  }

  switch(depth) {
    const { choose } = this;
    const clauses = choose.some(
      1,
      3,
      (at) =>
        `case ${choose.one(
          () => at,
          () => this.int(1),
        )}:`,
    );
    if (choose.below(2)) clauses.splice(choose.below(clauses.length + 1), 0, "default:");
    const bodies = clauses.map(
      (clause) =>
        `${clause} ${choose.one(
          () => `${this.block(depth)} break;`,
          () => this.block(depth),
          () => "",
        )}`,
    );
    return `switch (${this.natural(this.int(1))} % 3) {\n${bodies.join("\n")}\n}`;
  }

  statement(depth) {
    const { choose } = this;
    const writable = (type) => this.variable(type, (entry) => this.isWritable(entry));
    const [int, text, list, dictionary] = [
      writable("int"),
      writable("text"),
      this.variable("list"),
      this.variable("dictionary"),
    ];
    const nested = depth > 0;
    const items = this.local("items");
    return choose.one(
      () => this.emit(this.int(2)),
      () => this.emit(this.text(2)),
      () => this.emit(`${this.int(1)} + '' + ${this.text(1)}`),
      int && (() => `${int()} = ${this.value("int")};`),
      int && (() => `${int()} ${choose.pick(["+=", "-=", "^=", "&=", "||=", "&&="])} ${this.value("int", 1)};`),
      text && (() => `${text()} += ${this.text(1)}.slice(0, 3);`),
      list && (() => `${list()}[${this.int(1)} & 1] ${choose.pick(["=", "+="])} ${this.value("int", 1)};`),
      dictionary &&
        (() =>
          `${dictionary()}.${choose.pick(["p", "inner.p"])}${choose.one(
            () => "++",
            () => ` = ${this.value("int", 1)}`,
          )};`),
      () =>
        `{ const ${items} = []; ${items}.push(${this.int(1)}); if (${this.test(1)}) ${items}.push(1, ${items}.length); ${this.emit(`${items}.join()`)} }`,
      () => `void tick(${this.int(1)});`,
      this.jump(),
      this.jump(),
      nested && (() => `if (${this.test(2)}) ${this.block(depth)}`),
      nested &&
        (() =>
          `if (${this.test(1)}) ${this.block(depth)} else if (${this.test(2)}) ${this.block(depth)} else ${this.block(depth)}`),
      nested && (() => this.loop(depth)),
      nested && (() => this.loop(depth)),
      nested && (() => this.switch(depth)),
      nested &&
        (() =>
          `[1, ${this.int(1)}].forEach((each) => { if (each > 2) return; ${this.scoped([{ name: "each", type: "int" }], () => this.emit(this.int(1)))} });`),
      this.lite && (() => this.liteStatement(depth, list)),
      this.steady && (() => this.steadyStatement(depth)),
      this.steady && (() => this.steadyStatement(depth)),
    );
  }

  /** What the compiler has to build from forms on which engines differ. */
  steadyStatement(depth) {
    const { choose } = this;
    const name = `own${this.counter++}`;
    const cases = (subject, make) =>
      `switch (${subject}) { ${choose.some(1, 3, (at) => `case ${make()}: ${this.emit(`'c${at}'`)} ${choose.pick(["break;", ""])}`).join(" ")} default: ${this.emit("'d'")} }`;
    const jump = () => this.withoutEffects(() => (this.jump() || (() => ""))());
    return choose.one(
      () => cases(choose.pick(["true", "false"]), () => this.comparison(1)),
      () => cases(this.awkward(), () => this.awkward()),
      () => `try { ${jump()} try { ${jump()} } catch {} ${this.emit("'t'")} } catch {}`,
      () => `try { ${jump()} ${this.emit("'t'")} } catch { ${jump()} }`,
      () => `{ let ${name}; if (${this.test(1)}) ${name} = ${this.int(1)}; ${this.emit(`${name} ?? 'none'`)} }`,
      () =>
        `{ let ${name} = false; if (${this.test(0)}) ${name} = ${this.comparison(0)}; if (${name} === ${choose.pick(["true", "false"])}) ${this.emit("'b'")} }`,
      () => `for (const [, ${name} = 'none'] of [[1, ${this.int(1)}], [2]]) ${this.emit(name)}`,
      () => `for (const ${name} of \`a\${${this.int(1)}}\`) ${this.emit(`${name} + '.'`)}`,
      () => this.emit(`sum(${choose.below(4)})`),
      depth > 0 && this.loops.length === 0 && (() => this.loop(depth)),
      this.steadyLite &&
        (() =>
          cases(this.missing(1), () =>
            choose.one(
              () => this.awkward(),
              () => this.int(0),
            ),
          )),
      this.steadyLite && (() => `for (const { k: ${name} } of [{ k: 1 }, {}]) ${this.emit(`\`\${${name}}\``)}`),
    );
  }

  liteStatement(depth, list) {
    const { choose } = this;
    const atTop = !this.inFunction;
    return choose.one(
      () => `add_header('X-Seen', ${this.int(1)});`,
      () =>
        `flat = ${choose.one(
          () => this.int(1),
          () => this.text(1),
          () => "unset",
        )};`,
      () => this.emit("flat"),
      () => `if (${this.text(1)} matches '(l+)|a' as found) ${this.emit("found[0]")}`,
      () => `for (row of [4, 5]) ${this.emit("row_index")}`,
      () =>
        `{ const alias = [1, 2, 3]; const other = alias; void list_delitem(other, 0); ${this.emit("alias.length")} }`,
      () => "//@esi-comment note\n",
      list && (() => this.emit(`${list()} + [1]`)),
      depth > 0 &&
        (() => `try { ${this.block(depth)} ${this.emit(`9 / (${this.int(1)} % 2)`)} } catch { ${this.block(depth)} }`),
      atTop &&
        (() =>
          choose.pick([
            "include('/reads', dca='esi');",
            "include('/reads', dca='none');",
            "eval('/sets');",
            "printraw('<esi:vars>$(v1)</esi:vars>');",
            "try { include('/gone', dca='none'); }",
          ])),
    );
  }

  function() {
    const { choose } = this;
    const name = `f${this.counter++}`;
    const result = choose.pick(["int", "int", "text", "list"]);
    const parameters = choose.some(0, 3, () => choose.pick(TYPES));
    const optional = parameters.at(-1) === "int" && choose.below(2) === 1;
    const names = parameters.map((_, at) => (this.steady ? `v${at}_${name}` : `v${at}`));
    this.owner = name;
    const head = names.map((each, at) => (optional && at === names.length - 1 ? `${each} = 7` : each)).join(", ");
    const kind = choose.pick([
      "function",
      this.lite ? "function" : "arrow",
      "short",
      "inline",
      "short inline",
      "recursive",
    ]);
    [this.inFunction, this.result] = [kind === "inline" ? "inline" : "real", result];
    const locals = parameters.map((type, at) => ({
      name: names[at],
      type: type === "list" ? "any list" : type,
      writable: true,
    }));
    const body = this.scoped(locals, () => {
      const last = `return ${this.value(result)};`;
      return kind.startsWith("short") ? last : `{\n${this.statements(1, names)}\n}\n${last}`;
    });
    [this.inFunction, this.result] = [false, undefined];
    this.scope.push({ name, type: "function", result, parameters, optional, topLevelOnly: kind === "inline" });
    if (kind === "arrow") return `const ${name} = (${head}) => {\n${body}\n};`;
    const opening = kind.endsWith("inline")
      ? "'inline';"
      : kind === "recursive"
        ? `if (state.depth++ % 3 == 0) return ${name}(${names.join(", ")});`
        : "";
    return `function ${name}(${head}) {\n${opening}\n${body}\n}`;
  }

  program() {
    const inputs = [
      ["n", "int"],
      ["z", "int"],
      ["s", "text"],
    ].map(([name, type]) => ({ name, type, writable: name === "s", global: true }));
    this.scope.push(...inputs);
    const parts = [...this.declarations(), ...this.choose.some(0, 3, () => this.function())];
    do parts.push(this.statement(2));
    while (!this.choose.done && parts.length < 12);
    const state = `const state = { ticks: 0, depth: 0, log: '' };\nfunction tick(by) { state.ticks = ${this.natural("(state.ticks * 3 + by)")} % 97; return state.ticks; }`;
    return `${INPUTS}${state}${this.steady ? STEADY_FUNCTIONS : ""}\n${parts.join("\n")}\nprint('|', state.ticks, state.log);\n`;
  }
}

export const generateProgram = (decisions, lite = false, steady = false) =>
  new Programs(decisions.chooser(), lite, steady).program();
