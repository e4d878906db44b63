import { Chalk, type ChalkInstance, supportsColor, supportsColorStderr } from "chalk";
import type { Palette } from "./render.js";

export function chalkFor(stream: "stdout" | "stderr"): ChalkInstance {
  const support = stream === "stdout" ? supportsColor : supportsColorStderr;
  return new Chalk({ level: support && !process.env.NO_COLOR ? support.level : 0 });
}

export function terminalPalette(): Palette {
  const { red, yellow, blue, bold, dim, green } = chalkFor("stderr");
  return { error: red.bold, warning: yellow.bold, note: blue, strong: bold, faint: dim, hint: green };
}
