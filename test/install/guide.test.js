// Follows docs/getting-started.md as a newcomer would, in a folder outside the checkout.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, readFileSync } from "node:fs";
import { delimiter, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { get, project } from "../support/cli.js";

const COMMANDS = [...readFileSync("docs/getting-started.md", "utf8").matchAll(/```sh\n(.*?)\n```/gs)].flatMap(
  ([, block]) => block.split("\n"),
);

// What npm tells this test's own script would lead the commands back to the checkout.
const ENVIRONMENT = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(?:npm_(?:package|lifecycle|config_local_prefix)|VITEST|NODE_ENV$)/.test(name),
    ),
  ),
  ...{ npm_config_audit: "false", npm_config_fund: "false", npm_config_prefer_offline: "true", NO_COLOR: "1" },
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.includes("node_modules"))
    .join(delimiter),
};

const execute = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, env: ENVIRONMENT, encoding: "utf8", stdio: "pipe" });

function tarball() {
  const { folder, path } = project();
  return path(execute(".", "npm", "pack", "--ignore-scripts", "--silent", "--pack-destination", folder).trim());
}

/** A repository with the files of the checkout as they are now, and nothing built. */
function gitUrl() {
  const { folder, path } = project();
  const files = execute(".", "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0");
  for (const file of files.filter((each) => existsSync(each))) cpSync(file, path(file));
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"];
  for (const args of [["init"], ["add", "."], [...identity, "commit", "-m", "Copy"]]) execute(folder, "git", ...args);
  return `git+${pathToFileURL(folder)}`;
}

async function pageServedBy(command, options) {
  const server = spawn("sh", ["-c", `${command} --port 0`], { ...options, detached: true });
  onTestFinished(() => process.kill(-server.pid));
  const [address] = /http:\S+(?=\/)/.exec(await once(server.stdout, "data"));
  return (await get(address, "/")).body;
}

test.each([
  ["the packed tarball", tarball],
  ["a git URL", gitUrl],
])("the guide works from %s", async (_, source) => {
  const { folder, read } = project();
  const options = { cwd: folder, env: { ...ENVIRONMENT, JSLITE: source() }, encoding: "utf8", stdio: "pipe" };
  const outputs = [];
  for (const command of COMMANDS)
    outputs.push(
      command.includes(" serve ")
        ? await pageServedBy(command, options)
        : execFileSync("sh", ["-c", `${command} 2>&1`], options),
    );
  const outputOf = (words) => outputs[COMMANDS.findIndex((command) => command.includes(words))];
  expect(outputOf("jslite run")).toMatch(/^<!doctype html>.*<header>.*Welcome back, Ada.*Versand.*<\/html>$/s);
  expect(outputOf("jslite serve")).toMatch(/<h1>Welcome<\/h1><p>Shipping/);
  expect([outputOf("jslite check"), outputOf("jslite build")]).toEqual(["", ""]);
  expect(outputOf("node --test")).toMatch(/pass 1\n.*fail 0/);
  expect(read("coverage/lcov.info")).toContain("SF:site/index.tsx");
  expect(read("dist/index.esi")).toContain('<esi:include src="/fragments/header.html"');
  expect(execute(folder, process.execPath, resolve("node_modules/typescript/bin/tsc"))).toBe("");
});

test("a project that `npx` made in an empty folder installs and builds", () => {
  const { folder, read } = project();
  execute(folder, "npx", "--yes", "--package", tarball(), "jslite", "init");
  expect(JSON.parse(read("package.json")).devDependencies.jslite).toMatch(/^file:.*\.tgz$/);
  execute(folder, "npm", "install");
  execute(folder, "npm", "run", "build");
  expect(read("dist/index.esi")).toContain("<esi:include");
});
