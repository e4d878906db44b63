/** Joins the parts: the view changes the timeline's state, the runner works on it, and the view shows the reports. */
import { EXAMPLES } from "./examples.js";
import { type Finding, merged, type Place } from "./finding.js";
import type { Outcome, Translation } from "./report.js";
import { urlAfter } from "./request.js";
import { Runner } from "./runner.js";
import type { LinkFault, State } from "./state.js";
import { Timeline } from "./timeline.js";
import { element, notify } from "./view/dom.js";
import { ExampleMenu } from "./view/example-menu.js";
import { OutputPane } from "./view/output-pane.js";
import { ProblemList } from "./view/problem-list.js";
import { RequestForm } from "./view/request-form.js";
import { SourcePane } from "./view/source-pane.js";
import { Toolbar } from "./view/toolbar.js";

const TYPING_PAUSE_MILLISECONDS = 150;

const LINK_FAULTS: Record<LinkFault, string> = {
  damaged:
    "This link is damaged or cut short, so its program cannot be opened. It is still in the address bar: compare it with the original, or ask for it again.",
  newer:
    "This link is from a newer release of jslite, so its program cannot be opened here. It is still in the address bar.",
};

/** That of the current state, once it has come. */
let translation: Translation | undefined;
/** Set when Swap is pressed before the translation has caught up with the typing. */
let isSwapWaiting = false;
let pause: ReturnType<typeof setTimeout> | undefined;

const [firstExample] = EXAMPLES.values();
const timeline = new Timeline(firstExample, load);
const runner = new Runner(showTranslation, showOutcome);
const menu = new ExampleMenu(() => timeline.state, step);
const toolbar = new Toolbar(timeline, choose);
const source = new SourcePane(timeline, { edit, step });
const request = new RequestForm(edit);
const output = new OutputPane(followLink);
const problems = new ProblemList({
  reveal,
  readAsEsi() {
    choose({ language: "esi" });
    source.reveal("page", 0);
  },
});

function restart(delay: number): void {
  translation = undefined;
  isSwapWaiting = false;
  element("swap").disabled = false;
  runner.cancel();
  clearTimeout(pause);
  pause = setTimeout(() => runner.start(timeline.state), delay);
}

/** For a change that the view already shows. */
function edit(change: Partial<State>): void {
  timeline.edit(change);
  notify();
  menu.reset();
  toolbar.show();
  restart(TYPING_PAUSE_MILLISECONDS);
}

function choose(change: Partial<State>): void {
  edit(change);
  source.show();
}

/** For a change that replaces something of the user's, so that Back must restore it. */
function step(change: Partial<State>, isOnward = false): void {
  const { entry, state } = timeline;
  if (isOnward) timeline.restep({ ...state, ...change });
  else timeline.step({ ...state, ...change });
  load(entry);
}

/** Shows another entry of the history, with nothing left of the one before. */
function load(previous?: string): void {
  const { state, fault, others } = timeline;
  notify(fault && LINK_FAULTS[fault], "error");
  menu.list(others);
  toolbar.show();
  source.load(previous);
  request.show(state);
  output.showTranslation(state.language);
  output.showResponse({ head: "", body: "" });
  showFindings([]);
  restart(0);
}

/** A source that has no translation stays as it is. */
function swap(): void {
  isSwapWaiting = !translation;
  if (translation?.output)
    step({ language: timeline.state.language === "js" ? "esi" : "js", extension: "", source: translation.output });
}

function followLink(href: string): void {
  const url = urlAfter(timeline.state, href);
  if (url === undefined) return notify(`This link leads away from the site, to ${href}. It is not followed here.`);
  step({ url });
  notify(`The page now runs with the link’s URL, ${url}. The browser’s Back button restores the last one.`);
  output.open("response");
}

function reveal(place: Place): void {
  if (place.kind === "text") source.reveal(place.sheet, place.start);
  else if (place.kind === "path") source.selectPath(place.sheet);
  else request.reveal(place.field, place.start, place.end);
}

function showFindings(findings: Finding[]): void {
  for (const part of [source, request]) part.mark(findings);
  problems.show(findings);
}

function showTranslation(report: Translation): void {
  translation = report;
  toolbar.showSizes(report.sizes);
  element("swap").disabled = report.output === "";
  output.showTranslation(timeline.state.language, report);
  showFindings(merged(report.findings));
  if (isSwapWaiting) swap();
}

function showOutcome(outcome: Outcome): void {
  // Work that was stopped may have no translation, and the last one must not pass for it.
  if (!translation) output.showTranslation(timeline.state.language);
  source.missing = outcome.missing;
  output.showResponse(outcome);
  showFindings(merged(translation?.findings ?? [], outcome.findings));
}

element("swap").onclick = swap;
load();
