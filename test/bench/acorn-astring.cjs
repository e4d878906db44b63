// The baseline: parse a file with acorn and print it with astring.
const { readFileSync, writeFileSync } = require("node:fs");
const { parse } = require("acorn");
const { generate } = require("astring");

writeFileSync(process.argv[3], generate(parse(readFileSync(process.argv[2], "utf8"), { ecmaVersion: "latest" })));
