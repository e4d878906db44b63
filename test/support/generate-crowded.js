// Programs in the old style with more variables than there are letters: short lives, reassignment, results chosen in
// branches, tests that exclude each other, and counted loops whose calls may change the list that they count.
// Every variable is set before it is read, and each function has names of its own, so no open point is involved.

const WORDS = ["'a'", "'b'", "'Hello'"];

class Crowded {
  next = 0;
  functions = [];
  /** Starts the names of the counters that several loops share. */
  owner = "top";

  constructor(choose) {
    this.choose = choose;
  }

  value(known) {
    const { choose, functions } = this;
    const name = () => choose.pick(known.slice(-4));
    return choose.one(
      () => `(${name()} * 3 + ${choose.pick(known)}) % 7`,
      () => `rand(5) + ${name()} % 3`,
      name,
      () => String(choose.below(4)),
      functions.length > 0 && (() => `${choose.pick(functions)}(${name()})`),
    );
  }

  /** `known` gains the names that are sure to be set afterwards. */
  statement(known, depth) {
    const { choose } = this;
    const old = () => choose.pick(known.slice(-4));
    const block = (...more) => `{ ${this.body([...known, ...more], depth + 1, 2)} }`;
    const fresh = (make) => {
      const name = `v${this.next++}`;
      const code = make(name);
      known.push(name);
      return code;
    };
    const row = (subject, tests) =>
      choose.some(2, 3, () => `if (${subject} ${choose.pick(tests)}) ${block()}`).join(" ");
    const counter = `i${this.next++}`;
    const nested = [
      () => row(old(), ["== 0", "== 1", "== 2", "!= 1", "< 2", ">= 2"]),
      () =>
        row(
          "word",
          WORDS.map((each) => `== ${each}`),
        ),
      () => fresh((name) => `if (${old()} > 1) ${name} = ${this.value(known)}; else ${name} = ${this.value(known)};`),
      () => `for (let ${counter} = 0; ${counter} <= len(list) - 1; ${counter}++) ${block(counter)}`,
      () => {
        const [name, first] = [choose.pick([counter, `${this.owner}${depth}`]), choose.pick(["0", "0", "1", "-1"])];
        const bound = choose.pick(["2", "len(word) % 3", "len(word) - 3", `${old()} % 3`]);
        const after = choose.below(4) ? "" : ` add_header('X-Last', str(${name}));`;
        return `for (${name} = ${first}; ${name} ${choose.pick(["<", "<="])} ${bound}; ${name}++) ${block(name)}${after}`;
      },
      () => `for (const ${counter} of [1, 2]) ${block(counter)}`,
    ];
    const target = () => choose.pick(known.filter((name) => name.startsWith("v")).slice(-4));
    return choose.one(
      () => fresh((name) => `${name} = ${this.value(known)};`),
      () => fresh((name) => `${name} = ${this.value(known)}; ${name} = ${name} + ${this.value(known)};`),
      () => `${target()} = ${this.value(known)};`,
      () => `add_header('X-Seen', str(${old()}));`,
      () => (this.inFunction ? "if (len(list) > 2) list_delitem(list, 0);" : `word = ${choose.pick(WORDS)};`),
      ...(depth < 2 ? nested : []),
    );
  }

  body(known, depth, most) {
    return this.choose.some(1, most, () => this.statement(known, depth)).join(" ");
  }

  definition(at) {
    const [parameter, result] = [`v${this.next++}`, `v${this.next++}`];
    const known = [parameter];
    [this.inFunction, this.owner] = [true, `f${at}_at`];
    const body = this.body(known, 1, 4);
    [this.inFunction, this.owner] = [false, "top"];
    const choice = `if (${known.at(-1)} > 2) ${result} = ${this.value(known)}; else ${result} = ${this.value(known)};`;
    this.functions.push(`f${at}`);
    return `function f${at}(${parameter}) { ${body} ${choice} return ${result}; }`;
  }
}

export function generateCrowded(decisions) {
  const choose = decisions.chooser();
  const program = new Crowded(choose);
  const definitions = choose.some(0, 3, (at) => program.definition(at));
  const known = ["v"];
  const steps = choose.some(24, 30, () => `${program.statement(known, 0)} print(${known.at(-1)}, ' ');`);
  return ["list = [1, 2, 3, 4]; word = QUERY_STRING.s || 'a'; v = rand(4);", ...definitions, ...steps].join("\n");
}
