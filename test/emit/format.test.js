import { expect, test } from "vitest";
import { format } from "../../index.ts";

test.each([
  ['let a=1,b="x"\n\n\n\nif(a)print(b)', "let a = 1, b = 'x';\n\nif (a) print(b);\n"],
  ["if(a){b()}\nelse if(c){}else{ // d\n}", "if (a) {\n  b();\n} else if (c) {} else {\n  // d\n}\n"],
  ["#!/bin/x\na=1 // b\n/* c */ d=2", "#!/bin/x\na = 1; // b\n/* c */ d = 2;\n"],
  ["x=[1, // one\n2]", "x = [\n  1, // one\n  2,\n];\n"],
  ["f(a /* b */, /* c */ d)", "f(a /* b */, /* c */ d);\n"],
  ["function f(a = 7 /* b */\n) {}", "function f(\n  a = 7, /* b */\n) {}\n"],
  ["switch (a) { case 1: case\n# b\n2: c() }", "switch (a) {\n  case 1:\n  case 2:\n    # b\n    c();\n}\n"],
  ["switch (a) { case\n# b\n1: case 2: }", "switch (a) {\n  case 1:\n  # b\n  case 2:\n}\n"],
  ['function f(a){"inline";return(a)||- -a}', "function f(a) {\n  'inline';\n  return (a) || - -a;\n}\n"],
  ["//@esi-comment a \r\n\r\n//@esi-comment b", "//@esi-comment a \n\n//@esi-comment b\n"],
  ["include(src='/a',ttl = '1h',)", "include(src='/a', ttl='1h');\n"],
  ["", ""],
])("%j", (source, expected) => {
  expect(format(source).code).toBe(expected);
  expect(format(expected).code).toBe(expected);
});

test("lines wrap at 100 columns", () => {
  const call = (width) => `print(first, ${"a".repeat(width - 15)});`;
  expect(format(call(100)).code).toBe(`${call(100)}\n`);
  expect(format(call(101)).code).toBe(`print(\n  first,\n  ${"a".repeat(86)},\n);\n`);
});

test("broken code is not formatted", () => expect(format("a = ;")).not.toHaveProperty("code"));
