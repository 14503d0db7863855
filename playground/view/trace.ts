/** Shows where a cell of the result came from. The result is one stop for Tab, and arrows move within it. */
import { byId } from "./dom.js";

function cellsOf(id: "source" | "result"): HTMLElement[] {
  return [...byId(id).querySelectorAll<HTMLElement>(id === "result" ? "td[data-origin]" : "td")];
}

export function trace(target: EventTarget | null): void {
  const results = cellsOf("result");
  const cell = results.find((each) => each === target);
  for (const each of results) each.classList.toggle("traced", each === cell);
  for (const each of cellsOf("source"))
    each.classList.toggle("traced", each.dataset.position === cell?.dataset.position);
  byId("origin").textContent = cell?.dataset.origin ?? (results.length > 0 ? "Point at a result cell to trace it" : "");
  byId("origin").classList.toggle("traced", cell !== undefined);
}

function move(event: KeyboardEvent): void {
  const cells = cellsOf("result");
  const at = cells.findIndex((cell) => cell === event.target);
  if (at < 0) return;
  const width = cells[at].closest("tr")?.querySelectorAll("td").length ?? 1;
  const steps: Partial<Record<string, number>> = {
    ArrowLeft: -1,
    ArrowRight: 1,
    ArrowUp: -width,
    ArrowDown: width,
    Home: -at,
    End: cells.length - 1 - at,
  };
  const step = steps[event.key];
  if (step === undefined || event.altKey) return;
  event.preventDefault();
  const next = cells[at + step] ?? cells[at];
  for (const cell of cells) cell.tabIndex = cell === next ? 0 : -1;
  next.focus();
}

export function listenForTraces(): void {
  const result = byId("result");
  for (const type of ["pointerover", "focusin"]) result.addEventListener(type, ({ target }) => trace(target));
  for (const type of ["pointerleave", "focusout"]) result.addEventListener(type, () => trace(document.activeElement));
  result.addEventListener("keydown", move);
}
