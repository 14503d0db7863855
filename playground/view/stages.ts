/** A tab for each stage of the compiler. */
import { STAGES, type Outputs, type Stage } from "../messages.js";
import { byId, element } from "./dom.js";

const STEPS: Partial<Record<string, number>> = { ArrowLeft: -1, ArrowRight: 1 };

export function createTabs(onChoice: (stage: Stage) => void): void {
  const tabs = STAGES.map((stage) => {
    const tab = element("button", { id: `tab-${stage}`, role: "tab", onclick: () => onChoice(stage) }, stage);
    tab.setAttribute("aria-controls", "stage");
    tab.onkeydown = ({ key }): void => {
      const step = STEPS[key];
      if (!step) return;
      const offered = tabs.filter(({ hidden }) => !hidden);
      const next = offered[(offered.indexOf(tab) + step + offered.length) % offered.length];
      next.click();
      next.focus();
    };
    return tab;
  });
  byId("tabs").append(...tabs);
}

/** The plan stands in for a stage that the outputs lack. */
export function showStage(chosen: Stage, outputs?: Outputs): void {
  const isOffered = (own: Stage): boolean => !outputs || own in outputs.stages;
  const stage = isOffered(chosen) ? chosen : "Plan";
  for (const each of STAGES) {
    Object.assign(byId(`tab-${each}`), {
      ariaSelected: String(each === stage),
      tabIndex: each === stage ? 0 : -1,
      hidden: !isOffered(each),
    });
  }
  const tokens = outputs?.stages[stage] ?? [];
  byId("stage").setAttribute("aria-labelledby", `tab-${stage}`);
  byId("stage").replaceChildren(
    ...tokens.map(({ text, tone }) => (tone ? element("span", { className: tone }, text) : text)),
  );
}
