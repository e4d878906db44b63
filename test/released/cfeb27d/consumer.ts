import { check, compile, decompile, format, handler, parse, parseEsi, print, run, tokenize, walk } from "jslite";
import type { Ast, CheckOptions, CompileOptions, DecompileOptions, Diagnostic, Esi, HandlerOptions } from "jslite";
import type { LanguageOptions, Output, PrintOptions, Resolver, Rule, RunOptions, RunResult } from "jslite";
import type { SourceMap, SourceOptions, Target, Token, Visitors } from "jslite";
import { esi, js } from "jslite/builders";
import { fileResolver, middleware, runFile, writeCoverage } from "jslite/node";
import type { FileResolverOptions, MiddlewareOptions, RunFileOptions } from "jslite/node";

const source: SourceOptions = { filename: "page.ts", dialect: "javascript" };
const language: LanguageOptions = { ...source, language: "js" };
const disk: FileResolverOptions = { libraryPaths: ["lib"], encoding: "utf-8", onLookup() {}, onWarning() {} };
const resolve: Resolver = fileResolver(disk);
const target: Target = { version: 1, base: "akamai", limits: { callDepth: 10 }, answers: { "default-on-empty": "keeps" } };
const compiling: CompileOptions = {
  ...{ ...source, resolve, target, globals: ["A"], level: 9, define: { B: 1 }, maxIterations: 5, keep: ["c"] },
  ...{ rules: { "unused-variable": "off" }, banner: false, sourceMap: true, pretty: false, verbose: false },
};
const rule: Rule = { name: "no-calls", check: ({ report }) => ({ Call: (node) => report(node, "A call") }) };
const checking: CheckOptions = { ...language, customRules: [rule], fragmentExists: () => true, fragmentHasEsi: () => false };
const running: RunOptions = { ...language, url: "/?a=1", headers: { cookie: "b=2" }, geo: { city: "BERN" }, now: 1, seed: 1 };
const trimming: DecompileOptions = { trim: true };
const printing: PrintOptions = { source: "print(1);" };
const handling: HandlerOptions = {};
const serving: MiddlewareOptions = {};
const ofFile: RunFileOptions = { coverage: true };

const program: Ast.Program = parse("print(1);", source).ast;
const page: Esi.Document = parseEsi("a").ast;
const tokens: Token[] = tokenize("print(1);", language).tokens;
let calls = 0;
const visitors: Visitors = { Call: () => void calls++ };
walk(program, visitors);
const built: Output & { map?: SourceMap } = compile("print(B);", compiling);
const findings: Diagnostic[] = check("print(1);", checking).diagnostics;
const texts = [decompile("a", trimming), format("x=1"), print(program, printing), print(page), compile(js.program([js.call("print", 2)]), { banner: false }), print(esi.document(["b"]))];

async function main(): Promise<void> {
  const result: RunResult = await run("print(QUERY_STRING.a);", running);
  const covered = await runFile("page.js", ofFile);
  await writeCoverage(covered, "report");
  const app = () => new Response("<esi:vars>$(REQUEST_METHOD)</esi:vars>", { headers: { "content-type": "text/html" } });
  const response = await handler(app, handling)(new Request("http://localhost/"));
  const seen = [calls, tokens.length, built.code, built.map?.version, findings[0].code, ...texts.map(({ code }) => code)];
  console.log(JSON.stringify([...seen, result.body, covered.body, await response.text(), typeof middleware(serving)]));
}
void main();
