import fc from "fast-check";
import { expect, test } from "vitest";
import { output } from "../support/library.js";
import { hostileText, literal, runs } from "../support/property.js";

// The request's path is unknown to the optimizer and empty here once it is cut, so nothing folds away.
const EMPTY = "substr(REQUEST_PATH, 99)";

const PLACES = {
  "text outside a block": (a, b) => `print(${a}); print(${b});`,
  "text inside a block": (a, b) => `if (REQUEST_PATH) { print(${a}); print(${b}); }`,
  "text around a substitution": (a, b) => `printv(${a}, ${EMPTY}, ${b});`,
  "text around a dead branch": (a, b) => `print(${a}); if (1) print(${b});`,
  "hidden text": (a, b) => `esi.hidden(() => { print(${a}); print(${b}); });`,
  "an assignment": (a, b) => `v = ${a} + ${EMPTY} + ${b}; print(v);`,
  "a return value": (a, b) => `function f() { return ${a} + ${EMPTY} + ${b}; } print(f());`,
  "an argument in text": (a, b) => `print(join([${a}, ${b}], ${EMPTY}));`,
  "a collection": (a, b) => `for (each of [${a}, ${b}, ${EMPTY}]) print(each);`,
  "a key": (a, b) => `d = {}; d[${a}] = ${b}; for (pair of d) print(pair[0], pair[1]);`,
  "a test": (a, b) => `v = ${a} + ${EMPTY}; if (v + '.' == ${a} + '.') print(v, ${b});`,
  "an attribute of an include": (a, b) => `include('/echo', dca='none', entity=${a} + ${EMPTY} + ${b});`,
  "text beside a comment": (a, b, raw) => `print(${a});\n//@esi-comment ${raw.replace(/[\r\n]/g, "")}\nprint(${b});`,
};

test.each(Object.entries(PLACES))("any string arrives whole through %s", (_, program) =>
  fc.assert(
    fc.asyncProperty(hostileText, hostileText, async (a, b) => {
      expect(await output(program(literal(a), literal(b), a + b), { fetch: ({ body }) => body ?? "" })).toBe(a + b);
    }),
    runs(60, 3000),
  ),
);
