/** Completion and hover. */

import { type CompletionItem, CompletionItemKind, type Hover } from "vscode-languageserver";
import { BUILTINS, CONVERSION_CALLS, STATEMENT_CALLS } from "../../grammar/esi/builtins.js";
import { FETCH_PARAMETERS } from "../../grammar/esi/tags.js";
import { FIXED_KEYS, REQUEST_VARIABLES } from "../../grammar/esi/variables.js";
import type { Expression } from "../../grammar/js/ast.js";
import { CONTEXTUAL_WORDS, RESERVED_WORDS } from "../../grammar/js/keywords.js";
import { METHODS, STANDARD_FUNCTIONS } from "../../grammar/js/methods.js";
import { WORD_OPERATORS } from "../../grammar/operators.js";
import { contains, type Span } from "../../grammar/source/span.js";
import { globalNames, staticNames } from "../../ir/javascript/library/globals.js";
import { LIBRARY_METHODS, methodNames } from "../../ir/javascript/library/sources.js";
import { typesOf } from "../../ir/pipeline/javascript.js";
import { definitionOf, isFunction, type Named, namedBy, nodeAt } from "./symbols.js";
import { type Analysis, rangeOf } from "./workspace.js";

interface Help {
  detail: string;
  documentation: string;
}

const BUILTIN_HELP: ReadonlyMap<string, Help> = new Map([
  ...[...BUILTINS].map(([name, { parameters, summary }]): [string, Help] => [
    name,
    { detail: `${name}(${parameters.join(", ")})`, documentation: summary },
  ]),
  ...[...STATEMENT_CALLS, ...CONVERSION_CALLS].map(([name, documentation]): [string, Help] => [
    name,
    { detail: `${name}(…)`, documentation },
  ]),
]);

const requestHelp = (name: string): Help | undefined => {
  const documentation = REQUEST_VARIABLES.get(name) ?? (name.startsWith("HTTP_") ? "A request header." : undefined);
  return documentation ? { detail: name, documentation } : undefined;
};

/** How a name is declared, and the comments just above that. */
function helpFor({ compilation }: Analysis, named: Named): Help | undefined {
  const { sources, trees } = compilation;
  const at = definitionOf(named);
  if (!at) return requestHelp(named.name);
  const file = sources.fileAt(at.start);
  const comments = trees.find((tree) => contains(tree, at))?.comments.filter(({ end }) => end <= at.start) ?? [];
  const above: string[] = [];
  for (
    let line = file.position(at.start).line, comment = comments.pop();
    comment && file.position(comment.end).line === line - 1;
    comment = comments.pop()
  ) {
    above.unshift(comment.text.replace(/^\s*(\/\/|#|\/\*+|\*(?!\/))|\*\/$/gm, "").trim());
    line = file.position(comment.start).line;
  }
  const isInferred = !compilation.failed && trees.some((tree) => tree.dialect && contains(tree, at));
  const typeAt = isInferred ? typesOf(compilation) : undefined;
  const typed = (text: string, { start }: Span): string => (typeAt?.(start) ? `${text}: ${typeAt(start)}` : text);
  const parameter = (node: Expression): string =>
    node.type === "Identifier" ? typed(node.name, node) : sources.text(node);
  const detail = isFunction(named)
    ? `function ${named.inline ? "inline " : ""}${named.name}(${named.node.parameters.map(parameter).join(", ")})`
    : `${named.kind === "implicit" ? "variable" : named.kind} ${named.name}`;
  return { detail: typed(detail, at), documentation: above.join("\n") };
}

export function hover(analysis: Analysis, offset: number): Hover | undefined {
  const identifier = nodeAt(analysis, offset, "Identifier");
  const named = identifier && namedBy(analysis, identifier);
  const help = named ? helpFor(analysis, named) : BUILTIN_HELP.get(identifier?.name ?? "");
  if (!identifier || !help) return undefined;
  return {
    contents: { kind: "markdown", value: `\`\`\`js\n${help.detail}\n\`\`\`\n${help.documentation}` },
    range: rangeOf(analysis.compilation.sources.locate(identifier)),
  };
}

/** What may follow a dot in the javascript dialect. */
function membersOf(receiver: string): Iterable<string> {
  const own = FIXED_KEYS.get(receiver) ?? staticNames(receiver);
  const subjects = Object.keys(LIBRARY_METHODS) as (keyof typeof LIBRARY_METHODS)[];
  return own.length > 0 ? own : new Set([...subjects.flatMap(methodNames), "length", "size"]);
}

export function complete(analysis: Analysis, offset: number): CompletionItem[] {
  const { compilation, scopes } = analysis;
  const before = compilation.program.entry.file.text.slice(Math.max(offset - 200, 0), offset);
  const items = (labels: Iterable<string>, kind: CompletionItemKind): CompletionItem[] =>
    [...labels].map((label) => ({ label, kind }));
  const receiver = /(\w*)(?<!\.)\.\w*$/.exec(before)?.[1];
  const isDialect = compilation.program.entry.program.dialect !== undefined;
  if (receiver !== undefined && isDialect) return items(membersOf(receiver), CompletionItemKind.Method);
  if (receiver !== undefined) {
    const members = [...STANDARD_FUNCTIONS.keys()]
      .filter((name) => name.startsWith(`${receiver}.`))
      .map((name) => name.slice(receiver.length + 1));
    return members.length > 0
      ? items(members, CompletionItemKind.Function)
      : [...items(METHODS.keys(), CompletionItemKind.Method), ...items(["length"], CompletionItemKind.Property)];
  }
  const isAround = (owner: Named["scope"]["owner"]): boolean =>
    owner !== null && contains(owner.node, { start: offset, end: offset });
  const visible: [string, Named][] = [
    ...(scopes.global.variables ?? []),
    ...[...(scopes.global.functions ?? [])].flatMap(([name, [first]]): [string, Named][] =>
      first ? [[name, first]] : [],
    ),
    ...[...scopes.bindings, ...scopes.functions]
      .filter(({ scope }) =>
        scope.owner ? isAround(scope.owner) : scope.kind === "block" || scope.kind === "callback",
      )
      .map((named): [string, Named] => [named.name, named]),
  ];
  const own = visible
    .filter(([, named]) => definitionOf(named))
    .map(([label, named]) => ({
      label,
      kind: isFunction(named) ? CompletionItemKind.Function : CompletionItemKind.Variable,
      sortText: `0${label}`,
    }));
  return [
    ...(/\b(include|eval)\s*\([^;)]*$/.test(before)
      ? items(
          FETCH_PARAMETERS.map(({ name }) => name),
          CompletionItemKind.Field,
        )
      : []),
    ...new Map(own.map((item) => [`${item.kind} ${item.label}`, item])).values(),
    ...[...BUILTIN_HELP].map(([label, help]) => ({ label, kind: CompletionItemKind.Function, ...help })),
    ...[...REQUEST_VARIABLES].map(([label, documentation]) => ({
      label,
      kind: CompletionItemKind.Constant,
      documentation,
    })),
    ...items(
      isDialect ? globalNames().filter((name) => !BUILTIN_HELP.has(name) && !REQUEST_VARIABLES.has(name)) : [],
      CompletionItemKind.Function,
    ),
    ...items(
      [
        ...RESERVED_WORDS,
        ...(isDialect
          ? ["of", "new", "throw", "finally", "typeof", "delete", "instanceof"]
          : [...CONTEXTUAL_WORDS, ...WORD_OPERATORS]),
      ],
      CompletionItemKind.Keyword,
    ),
  ];
}
