/** The page: each change goes into the state, the URL and the worker, whose answer is drawn. */
import { BOUNDS } from "../runtime/call/options.js";
import { Evaluator } from "./evaluator.js";
import { EXAMPLES, type Example } from "./examples.js";
import { DEVICES, FILE_PREFIX, type Answer, type Outputs, type Upload } from "./messages.js";
import { RECIPES } from "./recipes.js";
import { fragmentOf, stateOf, type State } from "./state.js";
import { listenForCopies, showCall } from "./view/copy.js";
import { byId, element } from "./view/dom.js";
import { showFigures } from "./view/figures.js";
import { listenForDrops, showExpression, showOperands } from "./view/inputs.js";
import { createTabs, showStage } from "./view/stages.js";
import { listenForTraces } from "./view/trace.js";

/** Browsers refuse to rewrite the URL more than a few times a second. */
const URL_DELAY = 300;

const expression = byId<HTMLTextAreaElement>("expression");
const uploads = new Map<string, Upload>();
/** The text of the example that each button opens. */
const examples = new Map<HTMLElement, string>();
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
  for (const [button, source] of examples) button.ariaCurrent = String(source === state.source);
  showCall(undefined);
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

function show({ operands, isProgram, call, problem, outputs }: Answer): void {
  if (operands) {
    names = [...operands.keys()];
    showOperands(operands, problem?.operand, setOperand);
    byId<HTMLSelectElement>("bounds").disabled = isProgram === true;
    saveSoon();
  }
  showCall(call);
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

function createExamples(id: string, list: readonly Example[]): void {
  for (const { title, source, operands } of list) {
    const button = element("button", { onclick: () => update({ source, operands }) }, title);
    examples.set(button, source);
    byId(id).append(button);
  }
}

createExamples("examples", EXAMPLES);
createExamples("recipes", RECIPES);
createSelect("bounds", BOUNDS);
createSelect("device", DEVICES);
createTabs((stage) => {
  state = { ...state, stage };
  showStage(stage, shown);
  saveSoon();
});
listenForTraces();
listenForCopies();
listenForDrops((file, name = names[0] ?? "a") => setOperand(name, file));
expression.oninput = (): void => update({ source: expression.value });
addEventListener("hashchange", loadUrl);
loadUrl();
