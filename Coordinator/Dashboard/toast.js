// @ts-check
import { byId, h } from "./dom.js";

/**
 * Shows a message for a few seconds, and has a screen reader say it.
 * @param {string} message
 * @param {"done" | "failed"} [kind]
 */
export function toast(message, kind = "done") {
  const element = h("div", { class: `toast ${kind}` }, message);
  byId("toasts").append(element);
  setTimeout(() => element.remove(), kind === "done" ? 2500 : 8000);
}
