// The checks that each release's frozen lists go through.
import { cpSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { project } from "./cli.js";

/** By command: each flag with its short form, and with a value if it takes one. */
export function testFlags(flagsByUsage) {
  test.each(Object.entries(flagsByUsage))("%s has its flags, and takes their values", async (usage, flags) => {
    const [bin, ...command] = usage.split(" ");
    // Values are checked before the help is printed.
    const args = [...command, ...flags.map((flag) => flag.split(" ").at(-1)), "-h"];
    const { status, stdout, stderr } = await project().jslite(args, { bin });
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
    const listed = [...stdout.matchAll(/^ +(?:(-\w), )?(--[\w-]+)( <)?/gm)].map(
      ([, short, long, value]) => `${short ? `${short} ` : ""}${long}${value ? "=" : ""}`,
    );
    const anyShort = listed.flatMap((flag) => [flag, flag.replace(/^-\w /, "")]);
    expect(anyShort).toEqual(expect.arrayContaining([...flags.map((flag) => flag.replace(/=.*/, "=")), "-h --help"]));
  });
}

/** For a folder with `examples` and their `responses.json`. */
export function testResponses(release) {
  const responses = JSON.parse(readFileSync(`${release}/responses.json`, "utf8"));
  test.each(Object.entries(responses))("run %s gives the same response", async (args, response) => {
    const { jslite, folder } = project();
    cpSync(`${release}/examples`, folder, { recursive: true });
    for (const level of ["-O7", "-O9"])
      expect(await jslite(`run -i ${level} ${args}`)).toMatchObject({ status: 0, stdout: response });
  });
}
