// TypeScript's own compiler says what each program means.
import ts from "typescript";
import { expect, test } from "vitest";
import { compile, format } from "../../index.ts";
import { inNode, REQUEST } from "../support/dialect.js";
import { codesOf, output } from "../support/library.js";

const erased = (source) =>
  ts.transpile(source, { target: ts.ScriptTarget.ES2023, module: ts.ModuleKind.ESNext }).replace("export {};", "");

const PROGRAMS = [
  "let a: number = 1, b: string | undefined, c!: boolean; const d: Array<[number, string?]> = [[a]]; c = a < 2; print(a, b, c, d);",
  "type Pair<A, B = A> = readonly [first: A, ...rest: B[]]; interface Box<T> extends Array<T> { readonly size?: number; get(at: number): T; [key: string]: unknown }\nprint(1);",
  "function pick<T extends object, K extends keyof T>(from: T, key: K): T[K] { return from[key]; } print(pick<{ a: number }, 'a'>({ a: 1 }, 'a'));",
  "const f = <T,>(x: T, y?: number, ...z: string[]): T => x; const g = (x: number): ((y: number) => number) => (y) => x + y; print(f('a'), g(1)(2));",
  "const plans = { free: 0, pro: 1 } as const satisfies Record<string, number>; type Plan = keyof typeof plans; print(plans['pro' as Plan], plans.free + 1);",
  "const s = QUERY_STRING.s!; print(s!.length, s![0]!, (s as unknown as string).at(-1));",
  "function isText(x: unknown): x is string { return typeof x === 'string'; } function need(x: unknown): asserts x {} need(1); print(isText('a'));",
  "function size(x: string): number;\nfunction size(x: number[]): number;\nfunction size(x: any) { return x.length; }\nprint(size('ab'), size([1]));",
  "type Unwrap<T> = T extends Promise<infer U extends string> ? U : T extends `${infer H}-x` ? H : never;\ntype Flags<T> = { -readonly [K in keyof T as `is${string & K}`]+?: boolean };\ntype F = new (a: number) => typeof import('x');\nprint(2);",
  "const m = new Map<string, Set<number>>(); m.set('a', new Set<number>([1])); const a = 1, b = 2; print(m.get('a')?.size, a < b, b > a);",
  "const type = 1, declare = 2, as = 3, satisfies = 4, of = 5; print(type + declare + as + satisfies + of);",
  "const x = true ? (1 as number) : 2; const y = x ? (z: number): number => z : (z: number) => -z; print(y(3));",
  "try { throw 1; } catch (error: unknown) { print(error); } for (const [k, v] of Object.entries({ a: 1 }) as [string, number][]) print(k, v);",
  "import type { A } from './nowhere'; export type { A }; export interface B {} export type C = A | B; declare function outside(a: number): void; print(3);",
  "type Union =\n  | { kind: 'a'; n: number }\n  | { kind: 'b'; s: string };\nconst show = ({ kind }: Union, { pad = ' ' }: { pad?: string } = {}): string => pad + kind; print(show({ kind: 'a', n: 1 }));",
];

test.each(PROGRAMS)("%s", async (source) => {
  const options = { ...REQUEST, filename: "page.ts" };
  const { body, thrown } = inNode(erased(source));
  expect(thrown).toBeUndefined();
  expect(await output(source, options)).toBe(body);
  const { code } = format(source, options);
  expect(erased(code).replace(/\s/g, "")).toBe(erased(source).replace(/\s/g, ""));
  expect(format(code, options).code).toBe(code);
});

test("an annotation is never trusted over a proof", async () =>
  expect(await output("const n: number = QUERY_STRING.n as any; print(n + 1);", { filename: "page.ts" })).toBe("51"));

test.each([
  ["page.js", "'use javascript'; enum Plan { Free }", "needs-typescript"],
  ["page.ts", "namespace A { export const a = 1; }", "not-supported"],
  ["page.js", "'use javascript'; let a: number = 1;", "needs-typescript"],
])("%s cannot hold %s", (filename, source, code) => expect(codesOf(compile(source, { filename }))[0]).toBe(code));

test("a file that ends too early after an arrow function gets a located error", () =>
  expect(compile("const f = () => 1;\nprint(f[1", { filename: "page.ts" }).diagnostics).toMatchObject([
    { code: "unterminated", line: 2 },
  ]));
