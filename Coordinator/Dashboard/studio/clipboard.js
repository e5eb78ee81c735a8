// @ts-check
import { h } from "../dom.js";
import { toast } from "../toast.js";

/**
 * Copies text, or shows it selected where the browser forbids that, as it does on plain HTTP from another machine.
 * @param {string} what
 * @param {string} text
 */
export async function copy(what, text) {
  try {
    await navigator.clipboard.writeText(text);
    toast(`Copied the ${what}.`);
  } catch {
    const box = h("textarea", { "aria-label": what, rows: 10, cols: 60, readonly: true }, text);
    /** @type {HTMLDialogElement} */
    const dialog = h("dialog", { class: "card", "aria-label": `The ${what}`, onclose: () => dialog.remove() },
      h("div", { class: "stack" },
        h("h2", {}, `Copy the ${what}`),
        box,
        h("button", { type: "button", onclick: () => dialog.close() }, "Close")));
    document.body.append(dialog);
    dialog.showModal();
    box.select();
  }
}
