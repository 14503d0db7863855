/** The page: each change goes into the state, the URL and the worker, whose answer is drawn. */
import { BOUNDS } from "../runtime/call/options.js";
import { Evaluator } from "./evaluator.js";
import { DEVICES, FILE_PREFIX, type Answer, type Outputs, type Upload } from "./messages.js";
import { EXAMPLES, fragmentOf, stateOf, type State } from "./state.js";
import { byId, element } from "./view/dom.js";
import { showFigures } from "./view/figures.js";
import { listenForDrops, showExpression, showOperands } from "./view/inputs.js";
import { createTabs, showStage } from "./view/stages.js";
import { listenForTraces } from "./view/trace.js";

/** Browsers refuse to rewrite the URL more than a few times a second. */
const URL_DELAY = 300;

const expression = byId<HTMLTextAreaElement>("expression");
const uploads = new Map<string, Upload>();
const evaluator = new Evaluator(show);
let state: State;
/** Of the latest expression that parsed. The state keeps other operands too, in case their names come back. */
let names: readonly string[];
let shown: Outputs | undefined;
let uploadCount = 0;
let urlTimer: number | undefined;

function saveSoon(): void {
  clearTimeout(urlTimer);
  urlTimer = window.setTimeout(() => {
    const operands = new Map([...state.operands].filter(([name]) => names.includes(name)));
    history.replaceState(null, "", fragmentOf({ ...state, operands }));
  }, URL_DELAY);
}

function update(change: Partial<State>): void {
  state = { ...state, ...change };
  showExpression(state.source);
  for (const key of ["bounds", "device"] as const) byId<HTMLSelectElement>(key).value = state[key];
  EXAMPLES.forEach(({ source }, k) => (byId("examples").children[k].ariaCurrent = String(source === state.source)));
  byId("outputs").ariaBusy = "true";
  byId("place").textContent = "Running…";
  evaluator.ask({ ...state, uploads });
  saveSoon();
}

function setOperand(name: string, value: string | File): void {
  const text = typeof value === "string" ? value : FILE_PREFIX + value.name;
  if (typeof value !== "string") uploads.set(text, { id: uploadCount++, file: value });
  update({ operands: new Map(state.operands).set(name, text) });
}

function show({ operands, problem, outputs }: Answer): void {
  if (operands) {
    names = [...operands.keys()];
    showOperands(operands, problem?.operand, setOperand);
    saveSoon();
  }
  showExpression(state.source, problem?.span);
  byId("problem").textContent = problem?.message ?? "";
  byId("place").textContent = outputs?.place ?? "Not run";
  byId("outputs").classList.toggle("stale", !outputs);
  byId("outputs").ariaBusy = "false";
  if (outputs) showFigures((shown = outputs));
  showStage(state.stage, shown);
}

function loadUrl(): void {
  state = stateOf(location.hash);
  names = [...state.operands.keys()];
  showOperands(state.operands, undefined, setOperand);
  showStage(state.stage, shown);
  update({});
}

function createSelect<Key extends "bounds" | "device">(key: Key, choices: readonly State[Key][]): void {
  const select = byId<HTMLSelectElement>(key);
  select.append(...choices.map((choice) => new Option(choice)));
  select.onchange = (): void => update({ [key]: choices[select.selectedIndex] });
}

for (const { title, source, operands } of EXAMPLES) {
  byId("examples").append(element("button", { onclick: () => update({ source, operands }) }, title));
}
createSelect("bounds", BOUNDS);
createSelect("device", DEVICES);
createTabs((stage) => {
  state = { ...state, stage };
  showStage(stage, shown);
  saveSoon();
});
listenForTraces();
listenForDrops((file, name = names[0] ?? "a") => setOperand(name, file));
expression.oninput = (): void => update({ source: expression.value });
addEventListener("hashchange", loadUrl);
loadUrl();
