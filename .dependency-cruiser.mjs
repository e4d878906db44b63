// What each folder may import, apart from itself and `grammar/`. docs/architecture.md says why.
const MAY_IMPORT = {
  grammar: [],
  lexer: [],
  parser: ["lexer", "ir/tree"],
  "ir/tree": [],
  "ir/bind": [],
  "ir/lower": ["ir/tree", "ir/bind"],
  "ir/specialize": ["ir/tree", "ir/bind", "ir/lower", "ir/analyze", "ir/evaluate"],
  "ir/analyze": ["ir/tree"],
  "ir/evaluate": ["ir/tree"],
  "ir/optimize": ["ir/tree", "ir/analyze", "ir/evaluate"],
  "ir/fit": ["ir/tree", "ir/analyze", "ir/evaluate"],
  "ir/raise": ["ir/tree", "ir/bind", "ir/analyze"],
  "ir/lint": ["ir/tree", "ir/bind", "ir/analyze"],
  emit: ["ir/tree"],
  trees: ["ir/tree", "parser", "emit"],
  builders: ["ir/tree"],
};

const folders = (names) => `^(${names.join("|")})/`;
const rule = (name, from, to) => ({ name, severity: "error", from, to });

export default {
  forbidden: [
    ...Object.entries(MAY_IMPORT).map(([folder, allowed]) =>
      rule(
        `imports-of-${folder}`,
        { path: folders([folder]) },
        { pathNot: folders([folder, "grammar", "node_modules", ...allowed]) },
      ),
    ),
    rule("cli-without-trees", { path: "^cli/" }, { path: "^(library\\.ts|trees/|builders/)", reachable: true }),
    rule("library-without-cli", { path: "^[^/]+\\.ts$" }, { path: "^cli/" }),
    rule(
      "chevrotain-in-the-front-end",
      { pathNot: folders(["lexer", "parser"]) },
      { path: "^node_modules/chevrotain/" },
    ),
    rule("writing-through-the-guard", { pathNot: "^cli/io/destination\\.ts$" }, { path: "^cli/io/write\\.ts$" }),
    rule("no-cycles", {}, { circular: true }),
  ],
  options: {
    doNotFollow: { path: "node_modules" },
    exclude: { path: "^ir/(lower/helpers|specialize/library)/.*\\.js" },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["import", "default"] },
  },
};
