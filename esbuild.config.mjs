// Builds dist/: the library, the three bins, one bundle for each command, and the playground.
import { execFileSync } from "node:child_process";
import {
  chmodSync,
  copyFileSync,
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, relative, sep } from "node:path";
import { build } from "esbuild";
import { globSync } from "tinyglobby";

const read = (path) => readFileSync(path, "utf8");

/** Gives the text of a file that is imported with `?raw`, as Vite does in the tests. */
const rawTextPlugin = {
  name: "raw-text",
  setup(plugin) {
    plugin.onLoad({ filter: /\.js$/ }, ({ path, suffix }) =>
      suffix === "?raw" ? { contents: read(path), loader: "text" } : undefined,
    );
  },
};

/** Runs a module of the source, for what it works out. */
async function evaluate(entry) {
  const { outputFiles } = await build({ entryPoints: [entry], bundle: true, format: "esm", write: false });
  return import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
}

const RECORDINGS = (await evaluate("parser/record.ts")).record();

/** Each recording is JSON text, which is parsed only if it is used. */
const recordingsPlugin = {
  name: "recordings",
  setup(plugin) {
    plugin.onLoad({ filter: /(lexer|parser)[/\\]recordings\.ts$/ }, ({ path }) => ({
      contents: Object.entries(RECORDINGS[basename(dirname(path))])
        .map(([name, recording]) => `export const ${name} = ${JSON.stringify(JSON.stringify(recording))};`)
        .join("\n"),
    }));
  },
};

/** Builds with the shared settings. Returns the first file's text if `write` is off, and the packages that went in. */
async function bundle(options) {
  const { metafile, outputFiles } = await build({
    bundle: true,
    minify: true,
    metafile: true,
    legalComments: "none",
    logLevel: "warning",
    target: "es2023",
    mainFields: ["module", "main"],
    ...options,
    plugins: [rawTextPlugin, recordingsPlugin, ...(options.plugins ?? [])],
  });
  const inputs = Object.values(metafile.outputs).flatMap((output) => Object.keys(output.inputs));
  return {
    text: outputFiles?.[0].text,
    packages: inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []),
  };
}

function notices(results) {
  const texts = [...new Set(results.flatMap(({ packages }) => packages))].sort().map((folder) => {
    const { name, version, license } = JSON.parse(read(join(folder, "package.json")));
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} ${version} (${license})\n\n${file ? read(join(folder, file)).trim() : ""}\n`;
  });
  return `This build contains the following packages.\n\n${texts.join(`\n${"-".repeat(80)}\n\n`)}`;
}

/** The modules outside `cli/` that the bundles for Node have asked for. */
const coreModules = new Set(["index.ts"]);

/** Those all come from one bundle, which sets each up when it is first asked for. */
const sharedCorePlugin = {
  name: "shared-core",
  setup(plugin) {
    plugin.onResolve({ filter: /^\.\.\/.*\.js$/ }, ({ path, importer }) => {
      const file = relative(".", join(importer, "..", path))
        .replaceAll(sep, "/")
        .replace(/js$/, "ts");
      if (!/^(?:index\.ts|(?:grammar|lexer|parser|ir|emit)\/)/.test(file)) return undefined;
      coreModules.add(file);
      return { path: file, namespace: "core", sideEffects: false };
    });
    plugin.onResolve({ filter: /^\.\/core\.cjs$/ }, ({ path }) => ({ path, external: true }));
    plugin.onLoad({ filter: /./, namespace: "core" }, ({ path }) => ({
      contents: `module.exports = require("./core.cjs")[${JSON.stringify(path)}]();`,
    }));
  },
};

async function buildCore() {
  const loaders = [...coreModules].sort().map((file) => `"${file}": () => require("./${file}")`);
  const result = await bundle({
    stdin: { contents: `module.exports = { ${loaders.join(", ")} };`, resolveDir: "." },
    outfile: "dist/cli/core.cjs",
    format: "cjs",
    banner: { js: COMMONJS_MARK },
  });
  // Node finds the names of a CommonJS module's exports only where they are written out.
  const names = `{ ${Object.keys(await import("./dist/index.js")).join(", ")} }`;
  writeFileSync(
    "dist/index.cjs",
    `const ${names} = require("./cli/core.cjs")["index.ts"]();\nmodule.exports = ${names};\n`,
  );
  return result;
}

const commandLinePlugin = {
  name: "command-line",
  setup(plugin) {
    plugin.onResolve({ filter: /^\./ }, ({ path, kind }) =>
      kind === "dynamic-import" ? { path: `./${basename(path, ".js")}.cjs`, external: true } : undefined,
    );
    // The manifest is imported for its version, so each new entry or script need not add to start-up.
    plugin.onLoad({ filter: /package\.json$/ }, ({ path }) => {
      const { exports: _, typesVersions: __, scripts: ___, ...rest } = JSON.parse(read(path));
      return { contents: JSON.stringify(rest), loader: "json" };
    });
    // commander needs this only to start other programs, and loading it takes several milliseconds.
    plugin.onResolve({ filter: /^node:child_process$/ }, ({ importer }) =>
      importer.includes("commander") ? { path: "unused", namespace: "empty" } : undefined,
    );
    plugin.onLoad({ filter: /./, namespace: "empty" }, () => ({ contents: "module.exports = {};" }));
  },
};

/** Whatever the command line imports dynamically becomes a bundle of its own. */
const lazyModules = () =>
  new Set(
    globSync(["cli/**/*.ts", "!cli/node.ts"]).flatMap((file) =>
      [...read(file).matchAll(/import\("(\..*?)\.js"\)/g)].map(([, path]) => join(file, "..", `${path}.ts`)),
    ),
  );

async function buildCommandLine() {
  const common = { platform: "node", format: "cjs" };
  for (const name of ["jslite", "js2esi", "esi2js"]) {
    const outfile = `dist/bin/${name}.cjs`;
    await bundle({
      ...common,
      entryPoints: ["cli/launch/bin.ts"],
      outfile,
      define: { BIN_NAME: `"${name}"` },
      banner: { js: "#!/usr/bin/env node" },
    });
    chmodSync(outfile, 0o755);
  }
  return bundle({
    ...common,
    entryPoints: ["cli/launch/main.ts", ...lazyModules()],
    entryNames: "[name]",
    outdir: "dist/cli",
    outExtension: { ".js": ".cjs" },
    supported: { "dynamic-import": false },
    // A dependency makes a `require` from this, for which any absolute path will do.
    define: { "import.meta.url": "process.execPath" },
    plugins: [commandLinePlugin, sharedCorePlugin],
  });
}

/** cli/launch/code-cache.ts reads a bundle a byte to a character. esbuild escapes other characters everywhere but in regexes. */
function makeAscii() {
  for (const path of globSync("dist/cli/*.cjs"))
    writeFileSync(
      path,
      read(path).replace(
        /[\u0080-\uffff]/g,
        (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
      ),
    );
}

async function buildPlayground() {
  const files = Object.fromEntries(
    globSync("**/*.{js,ts,tsx,esi,html}", { cwd: "examples" })
      .sort()
      .map((path) => [path, read(join("examples", path))]),
  );
  const inPage = (entry, define) =>
    bundle({
      entryPoints: [`cli/playground/${entry}`],
      write: false,
      define: { EXAMPLE_FILES: JSON.stringify(files), ...define },
    });
  const worker = await inPage("worker.ts");
  const app = await inPage("app.ts", { WORKER_SOURCE: JSON.stringify(worker.text) });
  const style = await inPage("style.css");
  // Either of these in a script would change where the browser thinks that it ends.
  const script = app.text.replace(/<(?=!--|\/script)/gi, "\\x3c");
  const page = read("cli/playground/index.html")
    .replace("/* STYLE */", () => style.text)
    .replace("/* SCRIPT */", () => script);
  writeFileSync("dist/playground.html", `${page}<!--\n${notices([worker, app]).replace(/-{2,}/g, "")}-->\n`);
  return [worker, app];
}

/** The standard library's source is in the bundle as text, so a tool that sniffs the format needs this at the top. */
const COMMONJS_MARK = '"use strict"; module.exports = {};';

/** Node before 20.19 cannot `require` an ES module, so each entry comes in both formats. */
async function buildLibrary(name, entry, formats) {
  const outfile = (format) => `dist/${name}.${format === "esm" ? "js" : "cjs"}`;
  const [result] = await Promise.all(
    formats.map((format) => bundle({ entryPoints: [entry], outfile: outfile(format), format })),
  );
  writeFileSync(`dist/${name}.d.ts`, `export * from "./types/${entry.replace(/ts$/, "js")}";\n`);
  return result;
}

/** `jslite/node` and `jslite/vite` are names for parts of one bundle, which finds the files beside it as the commands do. */
async function buildForNode() {
  const result = await bundle({
    entryPoints: ["cli/host.ts", "cli/server/pages/worker.ts"],
    entryNames: "[name]",
    outdir: "dist/cli",
    outExtension: { ".js": ".cjs" },
    platform: "node",
    format: "cjs",
    define: { "import.meta.url": "process.execPath" },
    plugins: [sharedCorePlugin],
  });
  cpSync("node_modules/istanbul-reports/lib/html/assets", "dist/cli/assets", { recursive: true });
  const names = "{ fileResolver, middleware, runFile, writeCoverage }";
  const plugin = `import type { Plugin } from "vite" with { "resolution-mode": "import" };
import type { SiteOptions } from "./types/cli/plugins/site-options.js";
declare function jslite(options?: SiteOptions): Plugin;`;
  const files = {
    "node.js": `import host from "./cli/host.cjs";\nexport const ${names} = host;`,
    "node.cjs": `const ${names} = require("./cli/host.cjs");\nmodule.exports = ${names};`,
    "node.d.ts": 'export * from "./types/cli/node.js";',
    "vite.js": 'import host from "./cli/host.cjs";\nexport default host.vite;',
    "vite.cjs": 'module.exports = require("./cli/host.cjs").vite;\nmodule.exports.default = module.exports;',
    "vite.d.ts": `${plugin}\nexport default jslite;`,
    "vite.d.cts": `${plugin}\nexport = jslite;`,
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(`dist/${name}`, `${text}\n`);
  return result;
}

async function writeGlobals() {
  const { declarations } = await evaluate("grammar/esi/declarations.ts");
  writeFileSync("dist/globals.d.ts", declarations());
  // So that `import "jslite/globals"` works under Node too.
  writeFileSync("dist/globals.js", "");
}

rmSync("dist", { recursive: true, force: true });
const results = [
  await buildLibrary("index", "index.ts", ["esm"]),
  await buildLibrary("builders", "ir/pipeline/builders.ts", ["esm", "cjs"]),
  await buildCommandLine(),
  await buildForNode(),
  await buildCore(),
  ...(await buildPlayground()),
];
makeAscii();
await writeGlobals();
writeFileSync("dist/THIRD-PARTY-NOTICES.txt", notices(results));
// tsc puts the types here. As CommonJS, one copy serves both formats, since an ES module can re-export it.
mkdirSync("dist/types");
writeFileSync("dist/types/package.json", '{ "type": "commonjs" }\n');
copyFileSync("cli/settings/config.schema.json", "dist/schema.json");
// A first run leaves the code caches behind, which hold the functions that it called.
const scratch = mkdtempSync(join(tmpdir(), "jslite-"));
const examples = globSync("examples/{*.{js,ts,tsx},js2esi/*.js}");
execFileSync(process.execPath, [
  "dist/bin/jslite.cjs",
  "build",
  ...examples,
  "-O9",
  "--out-dir",
  scratch,
  "--force",
  "-q",
]);
rmSync(scratch, { recursive: true });
