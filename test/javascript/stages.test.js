// Each file in stages/ has, beside it, what every stage makes of it. `npm test -- test/javascript/stages -u` rewrites those.
import { readdirSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compile } from "../../index.ts";
import { compute, createBinding, typedLiteral, use } from "../../ir/javascript/core/build.ts";
import { verify } from "../../ir/javascript/core/verify.ts";
import { compareWithNode, inNode } from "../support/dialect.js";
import { generateProject } from "../support/generate-project.js";
import { decisions, runs } from "../support/property.js";
import { interpreted, sourceOf, stageThatDiffers, throughStages } from "../support/stages.js";

const FOLDER = "test/javascript/stages";

function expectEachStageToPrint(program, body) {
  throughStages(program, (stage, core) => expect({ stage, ...interpreted(core) }).toEqual({ stage, body }));
}

describe.each(readdirSync(FOLDER).filter((name) => /\.jsx?$/.test(name)))("%s", (name) => {
  const program = { [name.replace(/^.*\./, "page.")]: readFileSync(`${FOLDER}/${name}`, "utf8") };

  test("is printed after each stage", async () => {
    const { text, options } = sourceOf(program);
    const printed = [];
    compile(text, { ...options, onStage: (stage, made) => printed.push(`=== ${stage}\n${made}`) });
    await expect(printed.join("\n")).toMatchFileSnapshot(resolve(FOLDER, name.replace(/\w+$/, "txt")));
  });

  test("does what Node does after each stage", async () => {
    expectEachStageToPrint(program, inNode(program).body);
    expect(await compareWithNode(program)).toEqual({ outcome: "match" });
  });
});

test("the core's interpreter does what Node does with generated programs, before any other stage", () => {
  let compared = 0;
  fc.assert(
    fc.property(decisions(130).map(generateProject), (program) => {
      const { body, thrown } = inNode(program);
      throughStages(program, (stage, core) => {
        if (stage !== "normalize") return;
        const found = interpreted(core);
        expect([found.body, found.thrown?.[0]?.name]).toEqual([body, thrown?.[0]?.name]);
        compared++;
      });
    }),
    runs(100, 10_000),
  );
  expect(compared).toBeGreaterThan(50);
});

test("the manual shows what the stages make", () => {
  const manual = readFileSync("docs/architecture.md", "utf8");
  const printed = [];
  compile(/```ts\n(.*?)```/s.exec(manual)[1], { filename: "page.ts", onStage: (_, made) => printed.push(made) });
  expect(Array.from(manual.matchAll(/```text\n(.*?)```/gs), ([, text]) => text)).toEqual(printed);
});

test("a wrong result is put down to the first stage that has it", () => {
  const program = "print(Number(QUERY_STRING.price));";
  expect(stageThatDiffers(program, inNode(program).body)).toBe("infer");
});

describe("the verifier finds", () => {
  const at = { start: 0, end: 0 };
  const faultsAfter = (spoil) => {
    let faults;
    throughStages("print(QUERY_STRING.s ?? '');", (stage, core, representation) => {
      if (stage !== "simplify" || representation) return;
      const { body } = core.page;
      core.page.body = spoil([...body], core.page);
      faults = verify(core);
      core.page.body = body;
    });
    return faults.join();
  };

  test.each([
    ["a use before its value", (body) => body.reverse(), "before it has a value"],
    ["a jump to nowhere", (body) => [...body, { kind: "break", at, label: { name: "" } }], "outside its label"],
    ["a statement of the other core", () => [{ kind: "throw", at, value: typedLiteral("") }], "of the other stage"],
    [
      "an operand of the wrong type",
      () => [compute(at, undefined, { name: "print" }, [typedLiteral(1)])],
      "cannot take",
    ],
    [
      "a value that does not fit its variable",
      (_, page) => [
        compute(at, createBinding(page, at, "x", typedLiteral(1).type), { name: "copy" }, [typedLiteral("a")]),
      ],
      "no room",
    ],
    [
      "a use as another type",
      (body) => [...body, compute(at, undefined, { name: "complement" }, [use(body[0].target, typedLiteral(1).type)])],
      "never has",
    ],
  ])("%s", (_, spoil, words) => expect(faultsAfter(spoil)).toContain(words));
});
