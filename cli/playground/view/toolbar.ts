/** The options in the header, and Share. */
import { LEVELS, type State } from "../state.js";
import type { Timeline } from "../timeline.js";
import { element } from "./dom.js";

async function share(timeline: Timeline): Promise<void> {
  timeline.save();
  const copied = await navigator.clipboard?.writeText(location.href).then(
    () => true,
    () => false,
  );
  element("share").textContent = copied ? "Link copied" : "Copy the address bar";
  setTimeout(() => element("share").replaceChildren("Share"), 2000);
}

export class Toolbar {
  constructor(
    private readonly timeline: Timeline,
    choose: (change: Partial<State>) => void,
  ) {
    element("level").append(...LEVELS.map((level) => new Option(`-O${level}`, String(level))));
    element("level").onchange = () => choose({ level: Number(element("level").value) });
    element("layout").onchange = () => choose({ pretty: element("layout").value === "pretty" });
    for (const id of ["language", "extension"]) element(id).onchange = () => choose({ [id]: element(id).value });
    element("share").onclick = () => share(timeline);
  }

  show(): void {
    const { state, fault } = this.timeline;
    for (const id of ["language", "extension", "level"] as const) element(id).value = String(state[id]);
    element("layout").value = state.pretty ? "pretty" : "compact";
    for (const id of ["extension", "level", "layout"]) element(id).disabled = state.language !== "js";
    element("share").disabled = fault !== undefined;
  }

  showSizes(sizes: (number | undefined)[]): void {
    for (const [at, option] of [...element<HTMLSelectElement>("level").options].entries()) {
      option.text = `-O${LEVELS[at]}${sizes[at] === undefined ? "" : ` · ${sizes[at].toLocaleString("en")} bytes`}`;
    }
  }
}
