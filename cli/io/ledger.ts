/** Remembers the outputs that stand among hand-written files and bear no mark of their own. */
import { createHash } from "node:crypto";
import { basename, dirname, join } from "node:path";
import { readText } from "./read.js";

const NAME = ".jslite-outputs.json";
const VERSION = 1;

const digestOf = (content: Uint8Array): string => createHash("sha256").update(content).digest("hex");

/** One record in each folder, of the digest of each output there. */
export class Ledger {
  private readonly records = new Map<string, Map<string, unknown>>();
  private readonly changed = new Set<string>();

  private recordOf(folder: string): Map<string, unknown> {
    let record = this.records.get(folder);
    if (!record) {
      try {
        const { version, files } = JSON.parse(readText(join(folder, NAME)).text ?? "");
        record = new Map(Object.entries(version === VERSION ? files : {}));
      } catch {
        record = new Map();
      }
      this.records.set(folder, record);
    }
    return record;
  }

  /** Whether the file is as jslite left it. */
  wrote(path: string, content: Uint8Array): boolean {
    return this.recordOf(dirname(path)).get(basename(path)) === digestOf(content);
  }

  knows(path: string): boolean {
    return this.recordOf(dirname(path)).has(basename(path));
  }

  note(path: string, content: Uint8Array): void {
    if (this.wrote(path, content)) return;
    this.recordOf(dirname(path)).set(basename(path), digestOf(content));
    this.changed.add(dirname(path));
  }

  /** The records that have to be saved. */
  changes(): [path: string, text: string][] {
    return [...this.changed].map((folder) => {
      const files = Object.fromEntries([...this.recordOf(folder)].sort(([a], [b]) => (a < b ? -1 : 1)));
      return [join(folder, NAME), `${JSON.stringify({ version: VERSION, files }, null, 2)}\n`];
    });
  }
}
