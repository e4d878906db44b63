/** From a tree of JS lite that anyone may have made to text that means the same. */

import type * as ast from "../../../grammar/js/ast.js";
import { type Dialect, dialectOf, isTypeScriptFile } from "../../../grammar/js/dialects.js";
import { SourceFile } from "../../../grammar/source/sources.js";
import { parseJs } from "../../../parser/js/parse.js";
import { printJs } from "../../js.js";
import { type Place, refuse } from "../place.js";
import { checkedCopy } from "../shape.js";
import { addBraces } from "./braces.js";
import { addBrackets } from "./brackets.js";
import { checkReadBack } from "./read-back.js";
import { program } from "./shapes.js";
import { spell } from "./spelling.js";

interface Settings {
  filename?: string;
  dialect?: Dialect;
  source?: string;
}

export interface PrintedProgram {
  code: string;
  dialect: Dialect;
  /** What the name of a file with this text must end in. */
  extension: string;
}

const TYPESCRIPT_NODES = ["Typed", "Cast", "TypeDeclaration"];
const TYPESCRIPT_FIELDS = ["typeArguments", "typeParameters", "receiver", "returns", "isType"];

const isTypeScript = (node: ast.Node): boolean =>
  TYPESCRIPT_NODES.includes(node.type) || TYPESCRIPT_FIELDS.some((field) => field in node);

/** The strings that open a program, among which one may choose the dialect. */
function prologueOf({ body }: ast.Program): string {
  let text = "";
  for (const node of body) {
    if (node.type === "EsiComment") continue;
    if (node.type !== "ExpressionStatement" || node.expression.type !== "StringLiteral") break;
    text += `${JSON.stringify(node.expression.value)};`;
  }
  return text;
}

/** Puts each new statement at the end of the line before it, so that the comment there stays with its own statement. */
function placeNewStatements(body: ast.Statement[], source: string): void {
  for (const [at, node] of body.entries()) {
    if (node.end > 0 || at === 0 || body[at - 1].end === 0) continue;
    const lineEnd = source.indexOf("\n", body[at - 1].end);
    node.start = node.end = lineEnd < 0 ? source.length : lineEnd;
  }
}

export function printProgram(given: unknown, { filename = "", dialect: preferred, source }: Settings): PrintedProgram {
  const copy = checkedCopy<ast.Program>(given, program);
  const { tree, places } = copy;
  const dialect = dialectOf(filename, prologueOf(tree), tree.dialect ?? preferred);
  const isJavaScript = dialect === "javascript";
  const nodes = [...places.keys()].filter((each): each is ast.Node => "type" in each).reverse();
  const exported = new Set(nodes.map((node): ast.Node | null => (node.type === "Export" ? node.declaration : null)));
  for (const node of nodes) {
    if (node.type === "TemplateLiteral" && node.texts.length !== node.substitutions.length + 1)
      refuse(places.get(node) as Place, "must have one more of `texts` than of `substitutions`");
    spell(node, isJavaScript);
    addBraces(node, isJavaScript);
    addBrackets(node, isJavaScript, exported.has(node));
    if (source !== undefined && "body" in node && Array.isArray(node.body)) placeNewStatements(node.body, source);
  }
  tree.dialect = isJavaScript ? dialect : undefined;
  tree.comments = source === undefined ? [] : (tree.comments ?? []);
  tree.end = Number.MAX_SAFE_INTEGER;
  const code = printJs(tree, source);
  const hasTypes = isJavaScript && nodes.some(isTypeScript);
  const hasJsx = nodes.some(({ type }) => type === "JsxElement");
  const extension = (hasTypes || isTypeScriptFile(filename) ? ".ts" : ".js") + (hasJsx ? "x" : "");
  checkReadBack(copy, parseJs(new SourceFile(`tree${extension}`, code, 0), undefined, dialect));
  return { code, dialect, extension };
}
