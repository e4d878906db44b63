import fc from "fast-check";

/** The long run tries new cases each time. `JSLITE_SEED` repeats one. */
function chooseSeed() {
  if (!process.env.JSLITE_LONG) return Number(process.env.JSLITE_SEED ?? 20_240_101);
  const seed = Number(process.env.JSLITE_SEED ?? Date.now() % 2 ** 31);
  console.info(`JSLITE_SEED=${seed}`);
  return seed;
}

const seed = chooseSeed();

/** `npm run test:long` takes the second number. Shrinking a program takes minutes, so it waits for `JSLITE_SHRINK=1`. */
export const runs = (quick, long) => ({
  seed,
  numRuns: process.env.JSLITE_LONG ? long : quick,
  endOnFailure: !process.env.JSLITE_SHRINK,
});

/** Decisions for a generator. When they run out every choice is the first, so shrinking them simplifies the result. */
export const decisions = (most) =>
  fc.array(fc.noBias(fc.nat(9999)), { minLength: 1, maxLength: most, size: "max" }).map((numbers) => {
    return { toString: () => `${numbers.length} decisions`, chooser: () => new Chooser(numbers) };
  });

class Chooser {
  at = 0;

  constructor(numbers) {
    this.numbers = numbers;
  }

  get done() {
    return this.at >= this.numbers.length;
  }

  below(limit) {
    return (this.numbers[this.at++] ?? 0) % limit;
  }

  pick(items) {
    return items[this.below(items.length)];
  }

  /** Calls one of the functions. */
  one(...makers) {
    return this.pick(makers.filter(Boolean))();
  }

  some(least, most, make) {
    return Array.from({ length: least + this.below(most - least + 1) }, (_, at) => make(at));
  }
}

export const HOSTILE_PIECES = [
  ...[
    "a",
    "b",
    "l",
    " ",
    "1",
    "'",
    '"',
    "\\",
    "$",
    "$(s)",
    "$len(s)",
    "$&",
    "(",
    ")",
    "{",
    "}",
    "|",
    ",",
    "&",
    "`",
    "${",
  ],
  ...["<", ">", "/>", "<es", "i:", "esi:", "<esi:", "</esi:", "</esi:assign>", "</esi:vars>", "<esi:break/>"],
  ...["<!--esi", "<!--", "-->", "-", "'''", "\n", "\r", "\t", "%41", "+"],
];

export const hostileText = fc
  .array(
    fc.oneof({ weight: 9, arbitrary: fc.constantFrom(...HOSTILE_PIECES) }, fc.string({ unit: "binary", maxLength: 2 })),
    { maxLength: 8 },
  )
  .map((pieces) => pieces.join(""));

/** A string literal that means the same in JavaScript and in JS lite. */
export const literal = (text) =>
  `'${text.replace(/[\\']/g, "\\$&").replace(/\p{Cc}/gu, (c) => `\\x${c.charCodeAt(0).toString(16).padStart(2, "0")}`)}'`;
