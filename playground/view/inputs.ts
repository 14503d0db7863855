/** The expression, a row for each operand, and files that are dropped. */
import type { Span } from "../../runtime/errors/error.js";
import { byId, element } from "./dom.js";

type OnChange = (name: string, value: string | File) => void;

const MAX_NUMBERED = 999;

/** Marks `span`. One that is empty, as at the end of the text, marks one place. */
export function showExpression(source: string, span?: Span): void {
  const field = byId<HTMLTextAreaElement>("expression");
  if (field.value !== source) field.value = source;
  field.ariaInvalid = String(span !== undefined);
  const lines = source.includes("\n") ? source.split("\n", MAX_NUMBERED) : [];
  field.parentElement?.classList.toggle("long", lines.length > 0);
  byId("lines").replaceChildren(...lines.map((line) => element("div", {}, `${line} `)));
  const text = `${source} `;
  if (!span) return byId("mirror").replaceChildren(text);
  const [start, end] = [span[0], Math.max(span[1], span[0] + 1)];
  byId("mirror").replaceChildren(text.slice(0, start), element("mark", {}, text.slice(start, end)), text.slice(end));
}

function operandRow(name: string, onChange: OnChange): HTMLElement {
  const id = `operand-${name}`;
  const field = element("input", { id, spellcheck: false, autocapitalize: "off", autocomplete: "off" });
  field.setAttribute("aria-describedby", "hint problem");
  field.oninput = (): void => onChange(name, field.value);
  const chooser = element("input", { type: "file", accept: "image/*,.npy", ariaLabel: `File for ${name}` });
  chooser.onchange = (): void => {
    if (chooser.files?.length) onChange(name, chooser.files[0]);
    // Or the same file could not be chosen again.
    chooser.value = "";
  };
  const choose = element("label", { className: "choose" }, "File…", chooser);
  const row = element("div", { className: "operand" }, element("label", { htmlFor: id }, name), field, choose);
  row.dataset.name = name;
  return row;
}

/** A row that stays in its place is kept, and with it the focus and the caret. */
export function showOperands(
  operands: ReadonlyMap<string, string>,
  faulty: string | undefined,
  onChange: OnChange,
): void {
  const list = byId("operands");
  const rows = list.children as HTMLCollectionOf<HTMLElement>;
  for (const row of [...rows]) if (!operands.has(row.dataset.name ?? "")) row.remove();
  [...operands].forEach(([name, text], k) => {
    const row = [...rows].find((each) => each.dataset.name === name) ?? operandRow(name, onChange);
    if (rows[k] !== row) list.insertBefore(row, rows.item(k));
    const field = row.children[1] as HTMLInputElement;
    if (field.value !== text) field.value = text;
    field.ariaInvalid = String(name === faulty);
  });
}

/** `name` is that of the operand on whose row the file fell, if it fell on one. */
export function listenForDrops(onFile: (file: File, name?: string) => void): void {
  const { classList } = document.body;
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    classList.add("dropping");
  });
  addEventListener("dragleave", () => classList.remove("dropping"));
  addEventListener("drop", (event) => {
    classList.remove("dropping");
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    onFile(file, (event.target as Element).closest<HTMLElement>(".operand")?.dataset.name);
  });
}
