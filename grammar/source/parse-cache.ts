import { LIMITS } from "../limits.js";
import { SourceFile } from "./sources.js";

const MOST_CHARACTERS = 4_000_000;

/** Remembers what recent files parsed to, so that a batch reads a shared import once and a server a page once. */
export class ParseCache<Parsed> {
  private readonly entries = new Map<string, { text: string; parsed: Parsed }>();
  private characters = 0;
  /** Offsets from 0 are left to the entry file. Every other file gets a range that no file has had. */
  private nextBase = LIMITS.sourceCharacters + 1;

  constructor(private readonly parse: (file: SourceFile) => Parsed) {}

  /** Parses the file without remembering it. */
  fresh(name: string, text: string): Parsed {
    const file = new SourceFile(name, text, this.nextBase);
    this.nextBase += text.length + 1;
    return this.parse(file);
  }

  get(name: string, text: string): Parsed {
    const known = this.entries.get(name);
    const entry = known?.text === text ? known : { text, parsed: this.fresh(name, text) };
    this.forget(name);
    this.entries.set(name, entry);
    this.characters += text.length + name.length;
    // A map keeps its order, so the first entries are those used longest ago.
    for (const oldest of this.entries.keys()) {
      if (this.characters <= MOST_CHARACTERS) break;
      this.forget(oldest);
    }
    return entry.parsed;
  }

  private forget(name: string): void {
    const entry = this.entries.get(name);
    this.characters -= entry ? entry.text.length + name.length : 0;
    this.entries.delete(name);
  }
}
