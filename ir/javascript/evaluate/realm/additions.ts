/** What the program has in place of the engine's own, or whether or not the engine has it. */

type Grouping = (item: unknown, at: number) => unknown;

function groupsOf(
  items: Iterable<unknown>,
  keyOf: Grouping,
  asKey: (key: unknown) => unknown,
): Map<unknown, unknown[]> {
  if (typeof keyOf !== "function") throw new TypeError(`${String(keyOf)} is not a function`);
  const groups = new Map<unknown, unknown[]>();
  let at = 0;
  for (const item of items) {
    const key = asKey(keyOf(item, at++));
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

const propertyKey = (key: unknown): unknown => Reflect.ownKeys({ [key as string]: true })[0];

/** By the name of the object that gets them. */
export const ADDITIONS: Readonly<Record<string, object>> = {
  Object: {
    groupBy: (items: Iterable<unknown>, keyOf: Grouping): object =>
      Object.setPrototypeOf(Object.fromEntries(groupsOf(items, keyOf, propertyKey) as Map<string, unknown>), null),
  },
  Map: { groupBy: (items: Iterable<unknown>, keyOf: Grouping): object => groupsOf(items, keyOf, (key) => key) },
  Error: { captureStackTrace(): void {} },
};

/** Node's own shows its native handle under a symbol. */
const Decoder = {
  TextDecoder: class {
    readonly #inner: TextDecoder;

    constructor(label?: string, options?: TextDecoderOptions) {
      this.#inner = new TextDecoder(label, options);
    }

    get encoding(): string {
      return this.#inner.encoding;
    }

    get fatal(): boolean {
      return this.#inner.fatal;
    }

    get ignoreBOM(): boolean {
      return this.#inner.ignoreBOM;
    }

    decode(input?: ArrayBuffer, options?: TextDecodeOptions): string {
      return this.#inner.decode(input, options);
    }
  },
}.TextDecoder;

export const hostGlobal = (name: string): object =>
  name === "TextDecoder" ? Decoder : (globalThis as unknown as Record<string, object>)[name];
