/** Problems with files as such. */
import { define } from "./diagnostic.js";

export const doubtfulEncoding = define(
  "encoding",
  "warning",
  "The encoding of a file had to be guessed, or its bytes contradict a declaration or `--encoding`.",
  (_, message: string, hint: string) => ({ message, hint }),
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

export const invalidTargetFile = define(
  "target",
  "error",
  "The target is neither a known name nor a valid target file.",
  (_, message: string, hint: string) => ({ message, hint }),
);
