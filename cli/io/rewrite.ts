/** Writes a source back after `fmt` or `check --fix` has changed it. */
import type { Diagnostic } from "../../grammar/diagnostics/diagnostic.js";
import { isUnicode, UTF8 } from "../../grammar/source/decode.js";
import { Destination, type FileKind } from "./destination.js";
import { fileDiagnostic, type Saved } from "./read.js";

/** Undefined if the character set lacks one of the characters. */
async function encodeLike(
  { charset, hasMark }: Pick<Saved, "charset" | "hasMark">,
  text: string,
): Promise<Uint8Array | undefined> {
  if (!isUnicode(charset)) return (await import("./charsets.js")).encodeAs(charset, text);
  const bytes = Buffer.from(hasMark ? `\ufeff${text}` : text, charset === UTF8 ? "utf8" : "utf16le");
  return charset === "utf-16be" ? bytes.swap16() : bytes;
}

/** Writes a changed source back, as it was saved unless `form` says otherwise. Never after a guess at its encoding. */
export async function rewriteSource(
  path: string,
  saved: Saved,
  text: string,
  form: Pick<Saved, "charset" | "hasMark"> = saved,
): Promise<Diagnostic[]> {
  const leave = (reason: string): Diagnostic[] => [
    fileDiagnostic(
      path,
      `This file is left as it is, because ${reason}`,
      "Save it as UTF-8, or name its real encoding with `--encoding`.",
    ),
  ];
  if (saved.problem) return leave("its encoding is in doubt");
  const bytes = await encodeLike(form, text);
  const keepsTheRest =
    form !== saved || Buffer.from(saved.bytes).equals((await encodeLike(saved, saved.text)) ?? Buffer.alloc(0));
  if (!bytes || !keepsTheRest) return leave(`it cannot be written back in ${saved.charset}`);
  const kind: FileKind = {
    name: "as it was when it was read",
    matches: (old) => old.equals(saved.bytes),
    hint: "Run the command again.",
  };
  return new Destination().write([{ path, content: bytes, kind }]);
}
