/** Turns a page and its fragments into statements whose text is bytes, in the character set that each was saved in. */

import { isError, type Problem, quoted } from "../../grammar/diagnostics/diagnostic.js";
import { unknownTag } from "../../grammar/diagnostics/esi.js";
import { doubtfulEncoding } from "../../grammar/diagnostics/files.js";
import { isAscii } from "../../grammar/source/ascii.js";
import * as charsets from "../../grammar/source/charsets.js";
import type { Decoded } from "../../grammar/source/decode.js";
import { decodeFile, isUnicode, UTF8 } from "../../grammar/source/decode.js";
import type { ParseCache } from "../../grammar/source/parse-cache.js";
import { SourceFile, Sources } from "../../grammar/source/sources.js";
import type { Span } from "../../grammar/source/span.js";
import { print, text } from "../tree/build.js";
import type * as ir from "../tree/nodes.js";
import { rewriteExpressions, rewriteStatements } from "../tree/rewrite.js";
import { encode, fromByteArray, toByteArray } from "./bytes.js";
import { RunFailure } from "./edge.js";

export interface ParsedPage {
  file: SourceFile;
  document: ir.Document;
  problems: Problem[];
  /** What the engine lacks or misreads. */
  misfits: Problem[];
  /** Made when it is first run as UTF-8. */
  inUtf8?: ir.Statement[];
}

/** In any case of letters, since the parser has something to say about the wrong one. */
const ANY_MARKUP = /<\/?esi:|<!--esi/i;

function withBytes(body: ir.Statement[], toBytes: (text: string) => string): ir.Statement[] {
  const encoded = rewriteExpressions(body, (node) => (node.type === "Text" ? text(node, toBytes(node.value)) : node));
  return rewriteStatements(encoded, (node) =>
    node.type === "Verbatim" ? { ...node, text: toBytes(node.text) } : node,
  );
}

/** Text that the character set cannot hold stays UTF-8. */
const bytesBy =
  (encoder: (text: string) => Uint8Array | undefined) =>
  (value: string): string => {
    const bytes = isAscii(value) ? undefined : encoder(value);
    return bytes ? fromByteArray(bytes) : encode(value);
  };

const IN_UTF8 = new WeakMap<ir.Statement[], ir.Statement[]>();

export class PageLoader {
  readonly sources: Sources = new Sources();
  readonly problems: Problem[] = [];
  /** That of the page, and so of the response. */
  charset: string = UTF8;
  /** The statements of the page, and of each fragment that has been read as ESI. */
  readonly bodies: Set<ir.Statement[]> = new Set();
  private isAsciiPage = false;
  private readonly foreign: { name: string; bytes: string; at: Span }[] = [];

  constructor(private readonly pages: ParseCache<ParsedPage>) {}

  /** Text as bytes in the page's character set. */
  bytesOf(value: string): string {
    return this.charset === UTF8 ? encode(value) : bytesBy((each) => charsets.encodeAs(this.charset, each))(value);
  }

  /** Throws a `RunFailure` if the page is malformed. */
  page(name: string, content: string | Uint8Array, encoding: string | undefined): ir.Statement[] {
    // Stands for the page as a whole, for a failure that has no place in it.
    const whole = (source: string): unknown => this.sources.add(new SourceFile(name, source, 0));
    if (typeof content === "string") {
      whole("");
      return this.parse(name, { text: content, charset: UTF8, hasMark: false }, undefined, true);
    }
    const decoded = decodeFile(content, { encoding, charsets, isPage: true });
    whole(decoded.problem ? decoded.text : "");
    if (decoded.problem && isError(decoded.problem)) throw new RunFailure(decoded.problem);
    if (decoded.problem) this.problems.push(decoded.problem);
    this.charset = isUnicode(decoded.charset) ? UTF8 : decoded.charset;
    return this.parse(name, decoded, content, true);
  }

  /** For statements that were never text. */
  ready(body: ir.Statement[]): ir.Statement[] {
    if (this.charset !== UTF8) return withBytes(body, (value) => this.bytesOf(value));
    if (!IN_UTF8.has(body)) IN_UTF8.set(body, withBytes(body, encode));
    return IN_UTF8.get(body) as ir.Statement[];
  }

  private decodeFragment(bytes: Uint8Array, inherited = this.charset): Decoded {
    return decodeFile(bytes, { charsets, isPage: true, inherited });
  }

  /** Throws a `RunFailure` if the fragment is malformed. */
  fragment(name: string, bytes: string, at: Span): ir.Statement[] {
    if (!ANY_MARKUP.test(bytes)) return [print(at, [text(at, bytes)])];
    const array = toByteArray(bytes);
    const decoded = this.decodeFragment(array);
    if (decoded.problem && isError(decoded.problem)) throw new RunFailure({ ...decoded.problem, span: at });
    return this.parse(name, decoded, array, false);
  }

  private isIn(wanted: string, bytes: string): boolean {
    const { charset, problem } = this.decodeFragment(toByteArray(bytes), wanted);
    return charset === wanted || (problem !== undefined && isError(problem));
  }

  /** The edge joins bytes, so a fragment in another character set than its page is garbled there. */
  checkCharset(name: string, bytes: string, at: Span): void {
    if (!isAscii(bytes) && !this.isIn(this.charset, bytes)) this.foreign.push({ name, bytes, at });
  }

  /** The fragments that failed that check. `label` is the character set in a `Content-Type` that the page has set. */
  garbled(label: string | undefined): Problem[] {
    return this.foreign
      .filter(({ bytes }) => !(label && this.isAsciiPage && this.isIn(label, bytes)))
      .map(({ name, at }) =>
        doubtfulEncoding(
          at,
          `The fragment ${quoted(name)} is not in its page's encoding, ${this.charset}, so part of the response is garbled`,
          "Save the page and its fragments in one encoding.",
        ),
      );
  }

  private parse(name: string, decoded: Decoded, saved: Uint8Array | undefined, isTop: boolean): ir.Statement[] {
    const body = this.statementsOf(name, decoded, saved, isTop);
    if (isTop) this.isAsciiPage = isAscii(decoded.text);
    this.bodies.add(body);
    return body;
  }

  private statementsOf(name: string, decoded: Decoded, saved: Uint8Array | undefined, isTop: boolean): ir.Statement[] {
    const { charset, hasMark } = decoded;
    const page = this.pages.get(name, hasMark && charset === UTF8 ? `\ufeff${decoded.text}` : decoded.text);
    this.sources.add(page.file);
    const problems = page.problems.map(
      (problem): Problem => (problem.code === unknownTag.code ? { ...problem, severity: "error" } : problem),
    );
    // The page still runs, as it is meant, so that the rest of it can be tried.
    this.problems.push(...page.misfits.map((problem): Problem => ({ ...problem, severity: "warning" })));
    const [first, ...more] = problems.filter(isError);
    this.problems.push(...problems.filter((problem) => !isError(problem)), ...(isTop ? more : []));
    if (first) throw new RunFailure({ ...first });

    const { body } = page.document;
    if (saved && !isUnicode(charset)) return withBytes(body, bytesBy(charsets.encoderLike(charset, saved)));
    page.inUtf8 ??= isAscii(page.file.text) ? body : withBytes(body, encode);
    return page.inUtf8;
  }
}
