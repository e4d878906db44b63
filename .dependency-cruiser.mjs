// What each folder may import, apart from itself and `grammar/`. docs/architecture.md says why.
const MAY_IMPORT = {
  grammar: [],
  lexer: [],
  parser: ["lexer", "ir/tree"],
  "ir/tree": [],
  "ir/bind": [],
  "ir/lowering": ["ir/tree"],
  "ir/js2esi": ["ir/tree", "ir/bind", "ir/lowering"],
  "ir/javascript": ["ir/tree", "ir/bind", "ir/lowering", "ir/evaluate", "parser"],
  "ir/analyze": ["ir/tree"],
  "ir/evaluate": ["ir/tree"],
  "ir/optimize": ["ir/tree", "ir/analyze", "ir/evaluate"],
  "ir/fit": ["ir/tree", "ir/analyze", "ir/evaluate"],
  "ir/raise": ["ir/tree", "ir/bind", "ir/analyze"],
  "ir/lint": ["ir/tree", "ir/bind", "ir/analyze"],
  emit: ["ir/tree", "parser"],
  "ir/pipeline": ["lexer", "parser", "ir", "emit"],
};

// What each stage of the javascript dialect may import of the others, apart from `core/`.
const STAGES = {
  core: [],
  normalize: ["library"],
  evaluate: ["library"],
  infer: ["library", "normalize"],
  analysis: [],
  simplify: ["analysis"],
  probes: ["simplify"],
  represent: ["analysis"],
  generate: ["analysis", "represent"],
  interpret: [],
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
    ...Object.entries(STAGES).map(([stage, allowed]) =>
      rule(
        `imports-of-${stage}`,
        { path: `^ir/javascript/${stage}/` },
        { path: "^ir/javascript/", pathNot: `^ir/javascript/(${[stage, "core", ...allowed].join("|")})/` },
      ),
    ),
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
    exclude: { path: "^ir/(js2esi/helpers|javascript/library)/.*\\.js" },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["import", "default"] },
  },
};
