/** Finds the ESI that may use a name where a rename cannot follow: `printraw` text, and both sides of an `eval`. */
import { basename, parse } from "node:path";
import { splitLoopVariable, wordsOf } from "../../grammar/esi/variables.js";
import type * as ast from "../../grammar/js/ast.js";
import { stringValue } from "../../grammar/js/ast-queries.js";
import { unquoteName } from "../../grammar/js/keywords.js";
import { forEachChild } from "../../grammar/js/walk.js";
import type { Scopes } from "../../ir/bind/model.js";
import type { Group } from "./groups.js";
import type { References } from "./references.js";
import { isFunction, type Named } from "./symbols.js";
import type { Analysis } from "./workspace.js";

type OtherCall = Scopes["otherCalls"][number];

function placeOf({ compilation }: Analysis, { call }: OtherCall): string {
  const { file, line } = compilation.sources.locate(call);
  return `${basename(file)}:${line}`;
}

/** The literal text of a call, however it is put together. */
function textOf({ call }: OtherCall): string {
  const pieces: string[] = [];
  const collect = (node: ast.Node): void => {
    if (node.type === "StringLiteral") pieces.push(node.value);
    else if (node.type !== "TemplateLiteral") forEachChild(node, collect);
    else
      for (const [at, { value }] of node.texts.entries()) {
        pieces.push(value);
        if (node.substitutions[at]) collect(node.substitutions[at]);
      }
  };
  collect(call);
  return pieces.join("");
}

const hasWord = (text: string, name: string): boolean =>
  wordsOf(text).some((word) => word === name || splitLoopVariable(word)?.item === name);

const isEval = (call: OtherCall): boolean =>
  call.name === "eval" || (call.name === "printraw" && /<esi:eval/i.test(textOf(call)));

/** An inline function may be expanded anywhere. */
function canSee({ from }: OtherCall, named: Named): boolean {
  const { owner } = named.scope;
  return isFunction(named) || !owner || owner === from || from?.inline === true;
}

/** The compiler gives some variables and functions a name of its own, which no other ESI can know. */
const keepsName = ({ name, esiName }: Named): boolean => esiName === unquoteName(name);

function useInProgram({ analysis, members }: Group, name: string, newName: string): string | undefined {
  const calls = analysis.scopes.otherCalls.filter((call) => members.some((named) => canSee(call, named)));
  const raw = calls.filter((call) => call.name === "printraw");
  // One piece may go on in the next.
  const allText = raw.map(textOf).join("");
  for (const word of /\$|<esi:/i.test(allText) ? [name, newName] : []) {
    const user = raw.find((call) => hasWord(textOf(call), word)) ?? (hasWord(allText, word) ? raw[0] : undefined);
    if (user) return `the \`printraw\` text at ${placeOf(analysis, user)} may use \`${word}\``;
  }
  const known = members.filter((named) => keepsName(named) && unquoteName(named.name) === name);
  const evaluation = calls.find((call) => isEval(call) && known.some((named) => canSee(call, named)));
  return evaluation && `the fragment that the \`eval\` at ${placeOf(analysis, evaluation)} runs may use it`;
}

function sourceOf({ args }: ast.Call): string | undefined {
  const named = args.find((argument) => argument.type === "NamedArgument" && argument.name === "src");
  return stringValue(named?.type === "NamedArgument" ? named.value : args[0]);
}

/** A page that evaluates the program shares its top-level names. */
function useInParent({ groups, mentions }: References, name: string): string | undefined {
  const fragments = groups
    .filter(({ members }) => members.some((named) => keepsName(named) && (isFunction(named) || !named.scope.owner)))
    .map(({ analysis }) => parse(analysis.compilation.program.entry.file.name).name);
  const mayRunIt = (src: string | undefined): boolean =>
    fragments.some((stem) => src === undefined || src.includes("$") || parse(src.split("?")[0]).name === stem);
  const sourcesIn = (text: string): (string | undefined)[] =>
    [...text.matchAll(/<esi:eval\b(?:[^>]*?\ssrc\s*=\s*(["'])(.*?)\1)?/gi)].map(([, , src]) => src);

  for (const analysis of mentions.programs) {
    if (groups.some((group) => group.analysis === analysis)) continue;
    const { global, otherCalls, rawWords } = analysis.scopes;
    const hasName =
      global.variables?.has(name) ||
      global.functions?.has(name) ||
      rawWords.has(name) ||
      otherCalls.some((call) => unquoteName(call.name) === name);
    const evaluation = otherCalls.find(
      (call) => isEval(call) && (call.name === "eval" ? [sourceOf(call.call)] : sourcesIn(textOf(call))).some(mayRunIt),
    );
    if (hasName && evaluation)
      return `the \`eval\` at ${placeOf(analysis, evaluation)} may run this code, and that page uses the name too`;
  }
  const usedAs = new RegExp(`(\\$\\(?|name\\s*=\\s*["'])${name}\\b`);
  const page = mentions.pages.find(({ text }) => usedAs.test(text) && sourcesIn(text).some(mayRunIt));
  return page && `an \`esi:eval\` in ${basename(page.name)} may run this code, and that page uses the name too`;
}

/** Why the name cannot be changed, if there is a reason. */
export function findHiddenUse(references: References, name: string, newName: string): string | undefined {
  for (const group of references.groups) {
    const reason = useInProgram(group, name, newName);
    if (reason) return reason;
  }
  return useInParent(references, name);
}
