/** A tab for each stage of the compiler. */
import { STAGES, type Outputs, type Stage } from "../messages.js";
import { byId, element } from "./dom.js";

const STEPS: Partial<Record<string, number>> = { ArrowLeft: -1, ArrowRight: 1 };

export function createTabs(onChoice: (stage: Stage) => void): void {
  const tabs = STAGES.map((stage, k) => {
    const tab = element("button", { id: `tab-${stage}`, role: "tab", onclick: () => onChoice(stage) }, stage);
    tab.setAttribute("aria-controls", "stage");
    tab.onkeydown = ({ key }): void => {
      const step = STEPS[key];
      if (!step) return;
      const next = (k + step + STAGES.length) % STAGES.length;
      onChoice(STAGES[next]);
      tabs[next].focus();
    };
    return tab;
  });
  byId("tabs").append(...tabs);
}

export function showStage(stage: Stage, outputs?: Outputs): void {
  for (const each of STAGES) {
    Object.assign(byId(`tab-${each}`), { ariaSelected: String(each === stage), tabIndex: each === stage ? 0 : -1 });
  }
  const tokens = outputs?.stages[stage] ?? [];
  byId("stage").setAttribute("aria-labelledby", `tab-${stage}`);
  byId("stage").replaceChildren(
    ...tokens.map(({ text, tone }) => (tone ? element("span", { className: tone }, text) : text)),
  );
}
