// @ts-check
import { h } from "../dom.js";

/**
 * What a farm with no jobs shows in place of their list. It has the page's heading. Make it once for a visit.
 * @param {AbortSignal} _signal
 */
export function welcome(_signal) {
  return h("section", { class: "welcome" },
    h("h1", {}, "No jobs yet"),
    h("p", { class: "muted" }, "Send one with ", h("code", {}, `renderfarm submit wood --farm ${location.origin}`)));
}
