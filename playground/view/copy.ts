/** The button that copies the JavaScript call. */
import { byId } from "./dom.js";

/** Without a call, as while the text does not parse, there is nothing to copy. */
export function showCall(call: string | undefined): void {
  byId("call").textContent = call ?? "";
  byId("call").hidden = true;
  byId("copied").textContent = "";
  byId<HTMLButtonElement>("copy").disabled = call === undefined;
}

/** The call is shown too, and selected where the browser does not let the page write to the clipboard. */
async function copy(): Promise<void> {
  const call = byId("call");
  call.hidden = false;
  try {
    await navigator.clipboard.writeText(call.textContent ?? "");
    byId("copied").textContent = "Copied";
  } catch {
    getSelection()?.selectAllChildren(call);
    byId("copied").textContent = "Copy it from below";
  }
}

export function listenForCopies(): void {
  byId("copy").onclick = (): void => void copy();
}
