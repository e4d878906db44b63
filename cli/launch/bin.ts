/** The entry of all three bins. The build sets `BIN_NAME`. */
import { join } from "node:path";
import { loadBundle } from "./code-cache.js";
import type * as Main from "./main.js";

declare const BIN_NAME: Main.BinName;

(loadBundle(join(__dirname, "..", "cli", "main.cjs")) as typeof Main).main(BIN_NAME, process.argv.slice(2));
