import { closest } from "../../grammar/diagnostics/suggest.js";

/** Each search reads every name of the program, so only so many are made. */
const MOST_SEARCHES = 50;

export function suggester(candidates: () => string[]): (name: string) => string | undefined {
  const found = new Map<string, string | undefined>();
  let names: string[] | undefined;
  return (name) => {
    names ??= candidates();
    if (!found.has(name) && found.size < MOST_SEARCHES) found.set(name, closest(name, names));
    return found.get(name);
  };
}
