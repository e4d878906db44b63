/** The current state, as an entry of the browser's history. An edit changes the entry, and a step starts a new one. */
import { Drafts } from "./drafts.js";
import { FILES } from "./examples.js";
import { BLANK, decodeState, encodeState, type LinkFault, type State } from "./state.js";

/** Browsers refuse an address that changes with every key. */
const SAVE_PAUSE_MILLISECONDS = 150;

/** These sort by age. */
const newEntry = (): string => `${Date.now()}-${Math.random().toString(36).slice(2)}`;

export class Timeline {
  state: State = BLANK;
  /** Names the entry, and is its `history.state`. */
  entry = "";
  /** Set while the address holds a link that cannot be read, which is then never written over. */
  fault: LinkFault | undefined;
  private readonly drafts = new Drafts();
  private pause: ReturnType<typeof setTimeout> | undefined;

  /** `onTravel` is called after Back, Forward or a new address. */
  constructor(
    private readonly home: State,
    onTravel: () => void,
  ) {
    this.arrive();
    addEventListener("popstate", () => {
      this.arrive();
      onTravel();
    });
  }

  /** What the user has made in other entries, by entry and oldest first. */
  get others(): [string, State][] {
    return [...this.drafts.all].filter(([entry]) => entry !== this.entry);
  }

  edit(change: Partial<State>): void {
    if (this.fault) this.step(this.state);
    this.state = { ...this.state, ...change };
    this.drafts.keep(this.entry, this.state);
    clearTimeout(this.pause);
    this.pause = setTimeout(() => this.save(), SAVE_PAUSE_MILLISECONDS);
  }

  /** Back returns to the present state. */
  step(next: State): void {
    if (this.pause !== undefined) this.save();
    this.enter(next);
    history.pushState(this.entry, "", `#${encodeState(next)}`);
  }

  /** Takes the place of the last step. */
  restep(next: State): void {
    this.enter(next);
    this.save();
  }

  /** Brings the address up to date. */
  save(): void {
    this.cancelSave();
    if (!this.fault) history.replaceState(this.entry, "", `#${encodeState(this.state)}`);
  }

  private cancelSave(): void {
    clearTimeout(this.pause);
    this.pause = undefined;
  }

  private enter(state: State): void {
    this.entry = newEntry();
    this.state = state;
    this.fault = undefined;
  }

  private arrive(): void {
    this.cancelSave();
    this.entry = typeof history.state === "string" ? history.state : newEntry();
    const link = location.hash.slice(1);
    const own = this.drafts.all.get(this.entry) ?? (link === "" ? this.home : undefined);
    const found = own ?? decodeState(link, FILES);
    this.fault = typeof found === "string" ? found : undefined;
    this.state = typeof found === "string" ? BLANK : found;
    if (own) this.save();
    else history.replaceState(this.entry, "");
  }
}
