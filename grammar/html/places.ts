/** What a browser makes of the value of an attribute, or of the text of a script. */
import type { Place, Slot } from "./slot.js";

/** Its names are in lower case. */
export interface Tag {
  tagName: string;
  attrs: readonly { name: string; value: string }[];
}

const HANDLER = /^(?:on|@|:|v-|x-|ng-|hx-on)/;
const URL_ATTRIBUTE = /^(?:(?:xlink:)?href|src|(?:form)?action|cite|poster|data|ping|background|manifest)$/;
const LOADS_CODE = /^(?:script (?:src|(?:xlink:)?href)|(?:base|link) href|object data|embed src)$/;
const HARMLESS_LINK = /^(?:canonical|alternate|next|prev|icon)$/i;
const FIXED_ORIGIN = /^(?:(?:https?:)?\/\/[^/\\]+\/|\/[^/\\\s]|[\w.-]+[/?#])/i;

const SCRIPT_TEXT =
  /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`(?:\\.|[^`\\])*`|\/\/[^\n]*\n|\/\*.*?\*\/|(?<=[(,=:[!&|?{;]\s{0,9})\/(?![/*])(?:\\.|[^/\\\n])+\//gs;

/** Whether a script that starts so is outside its strings, comments and regexes. */
export const isInCode = (before: string): boolean =>
  !/["'`]|\/[/*]|[(,=:[!&|?{;]\s*\//.test(before.replace(SCRIPT_TEXT, "0"));

function placeInUrl(pieces: readonly string[], at: number): Place {
  const start = pieces[0].replace(/[\0- ]/g, "");
  if (/^(?:javascript|vbscript|data(?!:image\/(?:png|gif|jpeg|webp|avif)[;,])):/i.test(start)) return "resource";
  if (start.includes(":") || pieces.slice(0, at + 1).some((piece) => /[/?#]/.test(piece))) return "attribute";
  // A value is checked by itself, which cannot tell what the template's own colon or entity would make of it.
  return /^[^/?#]*[:&]/.test(pieces.join("")) ? "resource" : "url";
}

/** `pieces` is the text of the value around its substitutions, and `at` the number of the one in question. */
export function placeInAttribute({ tagName, attrs }: Tag, name: string, pieces: readonly string[], at: number): Place {
  const other = (wanted: string): string | undefined => attrs.find((each) => each.name === wanted)?.value;
  if (HANDLER.test(name)) return isInCode(pieces.slice(0, at + 1).join("0")) ? "script" : "script-text";
  if (name === "style") return "style";
  const isIndirect =
    name === "srcdoc" ||
    (tagName === "meta" && name === "content" && other("http-equiv") !== undefined) ||
    (/^(?:animate|set)$/.test(tagName) && /^(?:attributename|to|from|by|values)$/.test(name));
  if (isIndirect) return "resource";
  if (LOADS_CODE.test(`${tagName} ${name}`) && !(tagName === "link" && HARMLESS_LINK.test(other("rel") ?? "")))
    return FIXED_ORIGIN.test(pieces[0]) ? "attribute" : "resource";
  return URL_ATTRIBUTE.test(name) ? placeInUrl(pieces, at) : "attribute";
}

/** Words that change how the rest of a tag, or what follows it, is read. */
const POTENT_WORD = /\b(?:script|style|base|link|meta|object|embed|iframe|animate|set)\b/i;

/** A whole attribute that ends where it seems to, and does not change what the tag's other values mean. */
const INERT_ATTRIBUTE = /(?<=^|\s)(?!(?:rel|http-equiv)=)[\w-]+=(["'])[^"'<>=]*\1(?=\s|$)/gi;

/** Whether the program's own text can stand there as it is. */
export function fitsAsItIs(text: string, { place, attribute }: Slot): boolean {
  if (place === "style" && !attribute) return !text.includes("<");
  if (place === "tag") {
    const words = text.replace(INERT_ATTRIBUTE, "");
    return /^[\w\s-]*$/.test(words) && !POTENT_WORD.test(words);
  }
  return !/[<>&"'`\\]/.test(text) && !(place === "comment" && text.includes("-"));
}
