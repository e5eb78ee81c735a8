// @ts-check
import { ApiError, isPassing } from "./api.js";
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

/** @param {unknown} fault Why something that the user asked for did not happen. */
export function report(fault) {
  if (fault instanceof ApiError) {
    toast(fault.message, "failed");
  } else if (!isPassing(fault)) {
    reportError(fault);
  }
}
