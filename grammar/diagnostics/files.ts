/** Problems with files as such, which only the command line meets. */
import { define } from "./diagnostic.js";

export const guessedEncoding = define(
  "encoding",
  "warning",
  "A file is not UTF-8 or UTF-16, and is read as Windows-1252.",
  () => ({
    message: "This is not UTF-8, so the file is read as Windows-1252",
    hint: "Save it as UTF-8, or name its encoding with `--encoding`.",
  }),
);

export const fileError = define(
  "file",
  "error",
  "A file cannot be read or written.",
  (_, message: string, hint: string) => ({ message, hint }),
);

export const invalidConfig = define(
  "config",
  "error",
  "jslite.config.json does not follow its schema.",
  (_, message: string, hint: string) => ({ message, hint }),
);
