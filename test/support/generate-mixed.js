// Programs with state that only the build can hold, which the request then changes, picks from and loops over.
import { Programs } from "./generate-javascript.js";

/** How each is made, changed and read. `IT` is its name. */
const THINGS = [
  {
    make: "class ITClass { #count = INT; label = TEXT; static made = 0; constructor() { ITClass.made++; } get count() { return this.#count; } set count(to) { this.#count = to; } add(k) { this.#count += k; return this; } toString() { return this.label + this.#count; } } const IT = new ITClass();",
    changes: ["IT.add(INT)", "IT.add(1).add(n)", "IT.count = INT", "IT.count++", "IT.label = TEXT", "new ITClass()"],
    reads: ["IT.count", "`${IT}`", "IT.label", "ITClass.made", "IT instanceof ITClass"],
  },
  {
    make: "class ITBase { constructor(k) { this.k = k; } cost() { return this.k; } } class ITMore extends ITBase { cost() { return super.cost() * 2 + 1; } } let IT = BOOLEAN ? new ITBase(INT) : new ITMore(3);",
    changes: ["IT.k = INT", "IT.k += 1", "IT = new ITMore(INT)", "IT = new ITBase(IT.cost() % 9)"],
    reads: ["IT.cost()", "IT instanceof ITMore", "IT.constructor.name.slice(-4)", "Object.keys(IT).join()"],
  },
  {
    make: "const IT = { deep: { list: [1, 2], size: 0 }, tag: 'a', get both() { return this.tag + this.deep.size; } }; const ITAlias = IT.deep;",
    changes: [
      "ITAlias.size += INT",
      "IT.deep.list.push(INT)",
      "ITAlias.list.pop()",
      "IT.tag += TEXT",
      "IT.deep = { list: [n], size: 7 }",
      "ITAlias.list[0] = INT",
    ],
    reads: ["IT.both", "IT.deep.list.join()", "ITAlias.list.length", "IT.deep === ITAlias", "JSON.stringify(IT.deep)"],
  },
  {
    make: "const IT = [{ id: 'a', rate: 0.5 }, { id: 'Hello', rate: 1.25 }, { id: '', rate: 0.1 }, { id: '5', rate: 3 }, { id: 'b', rate: 2.5 }];",
    changes: [
      "IT.reverse()",
      "IT[0].id = 'c'",
      "IT[1].rate *= 1.5",
      "IT.sort((a, b) => a.rate - b.rate)",
      "IT.push({ id: 'H', rate: 0.75 })",
    ],
    reads: [
      "(IT.find(({ id }) => id === TEXT)?.rate ?? 0.2).toFixed(2)",
      "IT.filter(({ id }) => id !== TEXT).map(({ id, rate }) => id + rate.toFixed(1)).join('|')",
      "IT.findIndex(({ id }) => id === s)",
      "IT[INT]?.id",
      "IT.filter((_, at) => at < INT).length",
      "IT.some(({ id, rate }) => rate > 1 && s.startsWith(id))",
      "IT.filter(({ id }) => id.length > z).toSorted((a, b) => b.rate - a.rate).map(({ id }) => id).join()",
      "IT.reduce((sum, { id }) => sum + (id === TEXT ? 1 : id.length), 0)",
      "IT.flatMap(({ id }) => (id === TEXT ? [] : [id, 1])).join('')",
    ],
  },
  {
    make: "const IT = new Map([['Hello', { to: '/a', code: 301 }], ['5', { to: '/b', code: 302 }], ['', { to: '', code: 0 }], ['a', { to: '/a', code: 410 }]]);",
    changes: ["IT.delete('5')", "IT.set('H', { to: TEXT, code: 1 })", "IT.get('a').code++"],
    reads: [
      "IT.get(TEXT)?.to",
      "IT.get(TEXT)?.code ?? -1",
      "IT.has(TEXT)",
      "IT.has(INT)",
      "IT.size",
      "[...IT.keys()].join()",
    ],
  },
  {
    make: "const IT = { DE: { rate: 0.19, name: 'Köln' }, Hello: { rate: 0.081, name: 'b' }, 5: { rate: 0, name: '' }, a: { rate: 1.5, name: '<' } };",
    changes: ["IT.DE.rate += 0.5", "IT.Hello.name = TEXT", "IT.a = IT.DE"],
    reads: [
      "((IT[TEXT] ?? IT.a).rate * 49.9).toFixed(2)",
      "(IT[INT] ?? IT.DE).name.toUpperCase()",
      "IT[GEO.country_code].name.length",
      "TEXT in IT",
      "Object.entries(IT).filter(([key]) => key !== TEXT).map(([key, { name }]) => key + name).join()",
    ],
  },
  {
    make: "let IT = BOOLEAN ? 0.25 : 1e21;",
    changes: ["IT = BOOLEAN ? 1.5 : -0", "IT = 0.1"],
    reads: ["IT", "(IT * 3).toFixed(1)", "1 / IT", "Math.round(IT * 10) % 7", "IT > 0.2"],
  },
  {
    make: "const ITKey = Symbol('key'); const IT = { [ITKey]: INT, *[Symbol.iterator]() { yield 1; yield this[ITKey]; yield 3; } };",
    changes: ["IT[ITKey] = INT", "IT[ITKey] -= 2"],
    reads: ["[...IT].join()", "(([, second]) => second)(IT)", "Math.max(...IT)", "Array.from(IT, (k) => k + n).join()"],
  },
  {
    make: "const IT = ((total) => ({ add: (k) => (total += k), reset() { total = 0; }, read: () => total }))(INT);",
    changes: ["IT.add(INT)", "IT.reset()", "[n, 2].forEach(IT.add)", "IT.add.call(null, 1)", "IT.add.bind(null, n)()"],
    reads: ["IT.read()", "IT.add(1)", "IT.read.apply()"],
  },
  {
    make: "class ITError extends Error { constructor(code) { super('no ' + code); this.code = code; } } const IT = { log: [], check(k) { try { this.log.push('a'); if (k > 2) throw new ITError(k); if (k < 0) JSON.parse('{'); return 'ok'; } catch (error) { return error instanceof ITError ? error.message : error.name; } finally { this.log.push(k); } } };",
    changes: ["IT.check(INT)", "IT.log.length = 0"],
    reads: ["IT.check(INT)", "IT.log.join('')", "IT.log.at(-1)"],
  },
  {
    make: "const IT = { bytes: new Uint8Array([250, 3, 7]), big: 2n ** 64n, date: new Date(Date.UTC(2026, 0, 31)) };",
    changes: ["IT.big = BOOLEAN ? 1n : 3n", "IT.date = new Date(0)", "IT.bytes = IT.bytes.map((k) => k * 2)"],
    reads: ["IT.bytes[INT]", "IT.bytes.join()", "String(IT.big + 1n)", "IT.date.toISOString()"],
  },
  {
    make: "let IT = 'Dear {a}, {b} & {a}';",
    changes: ["IT += TEXT", "IT = BOOLEAN ? '{b}!' : '$& {a}'", "IT = `<${IT}>`"],
    reads: [
      "IT.replace(/\\{(\\w)\\}/g, (_, key) => ({ a: s, b: INT })[key])",
      "IT.replace('{b}', TEXT)",
      "IT.replace(/^(\\w)(x)?/, '$2$1-$&')",
      "IT.split(/, /).length",
      "IT.replaceAll(/a/g, '+')",
      "parseInt(IT.slice(-1), 10) || 0",
      "/(?<word>\\w+)(!)?/.exec(IT + TEXT)?.groups.word",
      "Number((IT + INT).match(/(\\d+)/)?.[1] ?? 0) % 10",
      "((found) => (found ? found.index + found[1] + found.length : 'none'))(/([a-l])(x)?/.exec(TEXT + IT))",
    ],
  },
  {
    make: "const IT = { tags: new Set(['a']), names: new Map([['k', 1]]), extra: { a: 1 } }; const ITKeys = new Map([[IT.extra, 'own']]);",
    changes: [
      "IT.tags.add('b')",
      "IT.tags.delete('a')",
      "IT.names.set('j', INT)",
      "IT.extra.b = TEXT",
      "delete IT.extra.a",
      "IT.tags.add(TEXT)",
    ],
    reads: [
      "[...IT.tags].join()",
      "IT.tags.has(TEXT)",
      "[...IT.names.values()].join()",
      "JSON.stringify(IT.extra)",
      "ITKeys.get(IT.extra)",
      "IT.tags.size",
    ],
  },
  {
    make: "let IT = { k: 0, l: [] }; function ITRenew(k) { const made = { k: 1, l: [k] }; IT = made; if (k > 2) { made.k = 2; return; } made.l.push(3); }",
    changes: ["ITRenew(INT)", "IT.k += INT", "IT.l.unshift(1)"],
    reads: ["IT.k", "IT.l.join()", "JSON.stringify(IT)"],
  },
];

export class Mixed extends Programs {
  isMixed = false;
  things = [];

  use({ name, thing }, part) {
    return this.fill(this.choose.pick(thing[part]).replace(/\bIT/g, name), 0);
  }

  thing() {
    const made = { name: this.fresh("thing"), thing: this.choose.pick(THINGS) };
    const text = this.fill(made.thing.make.replace(/\bIT/g, made.name), 0);
    this.things.push(made);
    return text;
  }

  statement(depth) {
    return this.things.length > 0 && this.choose.below(2) ? this.step() : super.statement(depth);
  }

  step() {
    const { choose } = this;
    const made = choose.pick(this.things);
    const [change, show] = [() => `${this.use(made, "changes")};`, () => this.show(`(${this.use(made, "reads")})`)];
    return choose.one(
      change,
      show,
      () => `if (${this.test(0)}) { ${change()} } else { ${choose.one(change, show)} } ${show()}`,
      () => `if (${this.test(0)}) ${change()} ${show()}`,
      () =>
        `for (let round = 0; round < ${choose.pick(["n", "z", "3"])}; round++) { ${change()} ${choose.one(show, () => `if (round > z) ${choose.pick(["break", "continue"])}; ${change()}`)} } ${show()}`,
    );
  }

  opening() {
    const { choose } = this;
    if (!this.isMixed) return super.opening();
    const parts = [this.declaration(), ...choose.some(1, 2, () => this.thing())];
    return [...parts, ...choose.some(1, 4, () => this.step()), ...choose.some(0, 1, () => this.function())];
  }
}
