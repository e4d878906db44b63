/**
 * The last edit to each entry of the history, in the tab's own storage. The address alone would lose what was typed
 * just before Back or a reload, and the entries that the browser drops when the user goes back and then elsewhere.
 */
import { BLANK, parseFields, type State } from "./state.js";

const PREFIX = "jslite-draft-";

/** A browser may deny its storage, or have no room in it. */
function withStorage<Result>(use: (storage: Storage) => Result): Result | undefined {
  try {
    return use(sessionStorage);
  } catch {
    return undefined;
  }
}

/** By entry. */
export class Drafts {
  private readonly states = new Map<string, State>();

  constructor() {
    for (const [key, json] of withStorage((storage) => Object.entries<string>(storage).sort()) ?? []) {
      const fields = key.startsWith(PREFIX) && parseFields(json);
      if (fields) this.states.set(key.slice(PREFIX.length), { ...BLANK, ...fields });
    }
  }

  get all(): ReadonlyMap<string, State> {
    return this.states;
  }

  keep(entry: string, state: State): void {
    this.states.set(entry, state);
    withStorage((storage) => {
      // If the new draft does not fit, an older one must not outrank the address.
      storage.removeItem(PREFIX + entry);
      storage.setItem(PREFIX + entry, JSON.stringify(state));
    });
  }
}
