/** What the names in the IR stand for. Two uses mean the same thing exactly when they have the same symbol. */
import { BUILTINS } from "../../grammar/esi/builtins.js";
import { ARGUMENTS, DEFAULT_CAPTURES, isRequestVariable, splitLoopVariable } from "../../grammar/esi/variables.js";

interface Named {
  /** No other symbol of its table and sort has it, since the interpreter and the printer go by names. */
  readonly name: string;
  /** The program exports it, or the user asked to keep it. */
  readonly isPinned: boolean;
  /** Raw text may use it. */
  readonly isInRawText: boolean;
  /** Lowering made it up, so no other ESI knows it. Never said of a local, which none can know anyway. */
  readonly isGenerated: boolean;
}

export interface VariableSymbol extends Named {
  /** Only the code of one function uses a `local`. The edge sets the last three kinds. */
  readonly kind: "local" | "global" | "request" | "arguments" | "captures";
  /** For `row_index`, `row`: a loop with that item sets this too. */
  companionOf: VariableSymbol | undefined;
}

export interface FunctionSymbol extends Named {
  /** The page may still define a function of that name. */
  readonly namesBuiltin: boolean;
}

/** A string in IR as it is parsed or lowered, and a symbol once it has been resolved. */
export type VariableName = string | VariableSymbol;
export type FunctionName = string | FunctionSymbol;

/** For resolved IR only. */
export const symbolOf = <Resolved>(node: { symbol?: Resolved }): Resolved => node.symbol as Resolved;

/** For code that serves IR both before and after it is resolved. */
export const nameOf = <Resolved>(node: { name: string; symbol?: Resolved }): string | Resolved =>
  node.symbol ?? node.name;

export const isLocal = ({ kind }: VariableSymbol): boolean => kind === "local";

/** A local that is in no table, and so must be gone before the code is run or printed. */
export const placeholder = (name: string): VariableSymbol => ({
  name,
  isPinned: false,
  isInRawText: false,
  isGenerated: false,
  kind: "local",
  companionOf: undefined,
});

function kindOf(name: string): VariableSymbol["kind"] {
  if (name === ARGUMENTS) return "arguments";
  if (name === DEFAULT_CAPTURES) return "captures";
  return isRequestVariable(name) ? "request" : "global";
}

/** The names of which each flag of a symbol is true. */
export interface Spellings {
  pinned: ReadonlySet<string>;
  raw: ReadonlySet<string>;
  generated: ReadonlySet<string>;
}

export class SymbolTable {
  private readonly variables = new Map<string, VariableSymbol>();
  private readonly functions = new Map<string, FunctionSymbol>();
  private locals = 0;

  constructor(private readonly spellings: Spellings) {}

  variable(name: string): VariableSymbol {
    const symbol = this.intern(name);
    const item = symbol.companionOf ? undefined : splitLoopVariable(name)?.item;
    if (item) symbol.companionOf = this.intern(item);
    return symbol;
  }

  private intern(name: string): VariableSymbol {
    let symbol = this.variables.get(name);
    if (!symbol) {
      const { pinned, raw, generated } = this.spellings;
      symbol = {
        name,
        isPinned: pinned.has(name),
        isInRawText: raw.has(name),
        isGenerated: generated.has(name),
        kind: kindOf(name),
        companionOf: undefined,
      };
      this.variables.set(name, symbol);
    }
    return symbol;
  }

  function(name: string): FunctionSymbol {
    let symbol = this.functions.get(name);
    if (!symbol) {
      const { pinned, raw, generated } = this.spellings;
      symbol = {
        name,
        isPinned: pinned.has(name),
        isInRawText: raw.has(name),
        isGenerated: generated.has(name),
        namesBuiltin: BUILTINS.has(name),
      };
      this.functions.set(name, symbol);
    }
    return symbol;
  }

  /** A new local. No ESI name holds a `#`, so its name clashes with none. */
  local(hint: string): VariableSymbol {
    const symbol = placeholder(`${hint}#${this.locals++}`);
    this.variables.set(symbol.name, symbol);
    return symbol;
  }
}
