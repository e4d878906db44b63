import type { Diagnostic } from "../../index.js";
import { Editor } from "./editor.js";
import { EXAMPLES } from "./examples.js";
import type { Report } from "./report.js";
import { Runner, TIME_LIMIT_SECONDS } from "./runner.js";
import { decodeState, encodeState, filenameOf, LEVELS, type State } from "./state.js";

const TYPING_PAUSE_MILLISECONDS = 150;
const REQUEST_FIELDS = ["url", "headers", "geo"] as const;

const element = <Type extends HTMLElement = HTMLInputElement>(id: string): Type => document.getElementById(id) as Type;
const tabs = [...document.querySelectorAll<HTMLButtonElement>("[role=tab]")];
const [firstExample] = EXAMPLES.values();

let state = decodeState(location.hash.slice(1), firstExample);
let translation: (Report & { stage: "translated" }) | undefined;
/** Whether `translation` is of the current state. */
let isTranslated = false;
/** Set when Swap is pressed before the translation has caught up with the typing. */
let isSwapWaiting = false;
let tab = "output";
let pause: ReturnType<typeof setTimeout> | undefined;

const source = new Editor(element("source"), "Source", (text) => text !== state.source && update({ source: text }));
const result = new Editor(element("result"), "Result");
const runner = new Runner(showReport, () => {
  isSwapWaiting = false;
  showResponse(`Stopped: the program ran for more than ${TIME_LIMIT_SECONDS} seconds.`, "");
});

function update(change: Partial<State>): void {
  state = { ...state, ...change };
  isTranslated = false;
  isSwapWaiting = false;
  element("swap").disabled = false;
  runner.cancel();
  clearTimeout(pause);
  pause = setTimeout(() => {
    history.replaceState(null, "", `#${encodeState(state)}`);
    runner.start(state);
  }, TYPING_PAUSE_MILLISECONDS);
}

/** A source that has no translation stays as it is. */
function swap(): void {
  isSwapWaiting = !isTranslated;
  if (isTranslated && translation?.output)
    load({ ...state, language: state.language === "js" ? "esi" : "js", source: translation.output });
}

function load(next: State): void {
  update(next);
  source.show(state.source, state.language);
  for (const field of [...REQUEST_FIELDS, "language", "level"] as const) element(field).value = String(state[field]);
  element("layout").value = state.pretty ? "pretty" : "compact";
  for (const id of ["level", "layout"]) element(id).disabled = state.language !== "js";
  element("tab-output").textContent = state.language === "js" ? "ESI" : "JS lite";
}

function showTab(): void {
  for (const button of tabs) button.ariaSelected = String(button.id === `tab-${tab}`);
  element("result").hidden = tab === "response";
  element("response").hidden = tab !== "response";
  if (tab === "output") result.show(translation?.output ?? "", state.language === "js" ? "esi" : "js");
  else if (tab === "tokens" || tab === "tree") result.show(translation?.[tab] ?? "", "plain");
}

function showProblems(diagnostics: Diagnostic[]): void {
  const unique = [...new Map(diagnostics.map((each) => [`${each.file} ${each.start} ${each.message}`, each])).values()];
  const filename = filenameOf(state.source);
  source.mark(unique.filter(({ file }) => file === filename));
  const lines = unique.map(({ file, line, column, severity, code, message, hint }) =>
    Object.assign(document.createElement("li"), {
      className: severity,
      textContent: `${file === filename ? "" : `${file}:`}${line}:${column} ${code}: ${message}${hint && `. ${hint}`}`,
    }),
  );
  element("problems").replaceChildren(...lines);
}

function showResponse(head: string, body: string): void {
  element("head").textContent = head;
  element("body").textContent = body;
  // A new frame each time, since navigating the old one would add to the browser's history.
  const frame = element<HTMLIFrameElement>("rendered");
  frame.replaceWith(Object.assign(frame.cloneNode() as HTMLIFrameElement, { srcdoc: body }));
}

function showReport(report: Report): void {
  if (report.stage === "ran") {
    showResponse(report.head, report.body);
    showProblems([...(translation?.diagnostics ?? []), ...report.diagnostics]);
    return;
  }
  translation = report;
  isTranslated = true;
  for (const [at, option] of [...element<HTMLSelectElement>("level").options].entries()) {
    option.text = `-O${LEVELS[at]}${report.sizes[at] === undefined ? "" : ` · ${report.sizes[at].toLocaleString("en")} bytes`}`;
  }
  element("swap").disabled = report.output === "";
  showProblems(report.diagnostics);
  showTab();
  if (isSwapWaiting) swap();
}

element("level").append(...LEVELS.map((level) => new Option(`-O${level}`, String(level))));
element("example").append(...[...EXAMPLES.keys()].map((name) => new Option(name)));
element("example").onchange = () => {
  load({ ...(EXAMPLES.get(element("example").value) ?? firstExample), level: state.level, pretty: state.pretty });
  element("example").value = "";
};
element("level").onchange = () => update({ level: Number(element("level").value) });
element("layout").onchange = () => update({ pretty: element("layout").value === "pretty" });
element("language").onchange = () => load({ ...state, language: element("language").value === "esi" ? "esi" : "js" });
element("swap").onclick = swap;
element("share").onclick = async () => {
  history.replaceState(null, "", `#${encodeState(state)}`);
  const copied = await navigator.clipboard?.writeText(location.href).then(
    () => true,
    () => false,
  );
  element("share").textContent = copied ? "Link copied" : "Copy the address bar";
  setTimeout(() => element("share").replaceChildren("Share"), 2000);
};
for (const field of REQUEST_FIELDS) element(field).oninput = () => update({ [field]: element(field).value });
for (const button of tabs) {
  button.onclick = () => {
    tab = button.id.replace("tab-", "");
    showTab();
  };
}
addEventListener("hashchange", () => load(decodeState(location.hash.slice(1), state)));
load(state);
showTab();
