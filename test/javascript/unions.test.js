// A wrong comparison of a union shows only when the other side happens to equal a member, which random programs seldom do.
import { expect, test } from "vitest";
import { compareWithNode, RIVAL_TARGETS, UNKNOWNS } from "../support/dialect.js";

const MEMBERS = ["5", "n", "z", "'Hello'", "s", "e", "false", "n > 1", "undefined", "null", "NaN"];
const OTHERS = ["n", "z", "5", "0", "s", "e", "'Hello'", "z > 1", "String(n > 1)", "undefined"];

const comparisons = (name) =>
  OTHERS.map(
    (other) => `print(${["===", "==", "<="].map((operator) => `${name} ${operator} (${other}) ? 1 : 0`)});`,
  ).join("");

test.each(MEMBERS.flatMap((first, at) => MEMBERS.slice(at + 1).map((second) => [first, second])))(
  "a value that is %s or %s compares as in Node",
  async (first, second) => {
    const source = `for (const pick of [n, z]) { const v = pick ? ${first} : ${second}; ${comparisons("v")} }`;
    expect(await compareWithNode(UNKNOWNS + source, { targets: RIVAL_TARGETS.slice(1) })).toEqual({ outcome: "match" });
  },
);
