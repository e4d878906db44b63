/** The examples, and after them the user's own programs from other entries of the history. */
import { EXAMPLES } from "../examples.js";
import type { State } from "../state.js";
import { create, element } from "./dom.js";

const contentOf = ({ source, files, url, headers, geo }: State): string =>
  JSON.stringify([source, files, url, headers, geo]);

/** Its first line that says something. */
function titleOf({ source }: State): string {
  const line = /^(?!\s*['"]use \w+['"];?\s*$)[ \t]*(\S.*)/m.exec(source)?.[1] ?? "(empty)";
  return line.length > 40 ? `${line.slice(0, 39)}…` : line;
}

export class ExampleMenu {
  private readonly menu = element<HTMLSelectElement>("example");
  private readonly group = create("optgroup", { label: "Your earlier programs" });
  private earlier = new Map<string, State>();
  /** Set while a key is down on the closed menu, where each arrow or letter is a choice of its own. */
  private isKeyDown = false;
  /** Whether the present state was reached by such a key. */
  private isPassing = false;

  /** With `isOnward` the user is going through the menu by keyboard, and has only passed the last choice. */
  constructor(current: () => State, onChoice: (state: State, isOnward: boolean) => void) {
    const { menu } = this;
    menu.append(...[...EXAMPLES.keys()].map((name) => new Option(name)));
    menu.onkeydown = () => {
      this.isKeyDown = true;
      setTimeout(() => {
        this.isKeyDown = false;
      });
    };
    menu.onblur = () => {
      this.isPassing = false;
    };
    menu.onchange = () => {
      const { value } = menu;
      const { level, pretty } = current();
      const example = EXAMPLES.get(value);
      const chosen = example ? { ...example, level, pretty } : this.earlier.get(value);
      if (!chosen) return;
      onChoice(chosen, this.isKeyDown && this.isPassing);
      menu.value = value;
      this.isPassing = this.isKeyDown;
    };
  }

  /** The state is no longer what the menu names. */
  reset(): void {
    this.menu.value = "";
    this.isPassing = false;
  }

  /** `programs` are by entry, and oldest first. */
  list(programs: [string, State][]): void {
    const seen = new Set([...EXAMPLES.values()].map(contentOf));
    const own = programs.filter(([, state]) => !seen.has(contentOf(state)) && seen.add(contentOf(state)));
    this.earlier = new Map(own);
    this.group.replaceChildren(...own.map(([entry, state], at) => new Option(`${at + 1}. ${titleOf(state)}`, entry)));
    if (own.length > 0) this.menu.append(this.group);
    else this.group.remove();
    this.reset();
  }
}
