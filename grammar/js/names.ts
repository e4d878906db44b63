/** JavaScript's rules for spelling a name. */

/** A name may hold `\u0061` and `\u{61}`. */
export const unescapeName = (image: string): string =>
  image.includes("\\")
    ? image.replace(/\\u(?:\{(\w+)\}|(\w{4}))/g, (_, point?: string, unit?: string) =>
        String.fromCodePoint(Math.min(Number.parseInt(point ?? unit ?? "", 16), 0x10ffff)),
      )
    : image;

/** Keywords count too. */
export const isIdentifierName = (text: string): boolean =>
  /^[\p{ID_Start}$_](?:[\p{ID_Continue}$]|\u200c|\u200d)*$/u.test(text);

/** Whether a string or a template, as it is written, has an escape that strict JavaScript lacks. */
export const hasBadEscape = (raw: string): boolean =>
  raw.includes("\\") &&
  raw
    .replace(/\\(?:[^\dxu]|0(?!\d)|x[\da-fA-F]{2}|u[\da-fA-F]{4}|u\{0*(?:10|[\da-fA-F])?[\da-fA-F]{1,4}\})/g, "")
    .includes("\\");
