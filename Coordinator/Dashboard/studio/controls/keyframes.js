// @ts-check
import { fill, h } from "../../dom.js";
import { icon } from "../../icons.js";
import { observed, within } from "../slot.js";
import { choiceControl } from "./text.js";

/** @import { Slot } from "../slot.js" */

const framesBetweenKeys = 24;
const ease = { name: "ease", summary: "", default: "linear", schema: {} };

/**
 * Keys that all hold one value. A loop must end as it began, so it gets a key between that is free to change.
 * @param {unknown} value
 * @param {unknown} loop The job's.
 */
export function firstKeys(value, loop) {
  const frames = typeof loop === "number" ? [0, Math.floor(loop / 2), loop] : [0, 2 * framesBetweenKeys - 1];
  return { keys: Object.fromEntries(frames.map((frame) => [frame, value])) };
}

/**
 * @param {string} label
 * @param {Slot} slot Holds { keys, ease }.
 * @param {(label: string, slot: Slot) => HTMLElement} valueControl
 */
export function keyframesControl(label, slot, valueControl) {
  const keys = within(slot, "keys");
  const rows = h("div", { class: "rows" });
  const frames = () => Object.keys(keys.get() ?? {}).sort((a, b) => Number(a) - Number(b));
  const add = h("button", { type: "button", class: "small", onclick: addKey }, icon("plus"), "Add a key");
  draw();
  return h("div", { class: "rows keyframes" },
    rows,
    h("div", { class: "inline" }, add, choiceControl(`${label} easing`, ease, within(slot, "ease"), ["linear", "smooth"])));

  function draw() {
    fill(rows, frames().map(row));
  }

  function addKey() {
    const last = frames().at(-1) ?? "0";
    observed(within(keys, String(Number(last) + framesBetweenKeys)), draw).set(keys.get()[last]);
  }

  /**
   * @param {string} frame
   * @param {number} index
   */
  function row(frame, index) {
    const name = `${label} key ${index + 1}`;
    const box = h("input", { class: "number frame", "aria-label": `${name} frame`, value: frame, onchange: move });

    // It follows the key to each new frame. An empty box must not remove it.
    const value = {
      path: keys.path,
      get: () => keys.get()[frame],
      set: (/** @type {unknown} */ given) => within(keys, frame).set(given ?? ""),
    };
    return h("div", { class: "inline" },
      box,
      valueControl(name, value),
      h("button", { type: "button", class: "tool", "aria-label": `Remove ${name}`, onclick: remove }, icon("close")));

    function move() {
      const wanted = box.value.trim();
      if (/^-?\d+$/.test(wanted) && !(wanted in keys.get())) {
        const { [frame]: moved, ...others } = keys.get();
        frame = wanted;
        keys.set({ ...others, [frame]: moved });
      }
      box.value = frame;
    }

    function remove() {
      if (frames().length > 1) {
        observed(within(keys, frame), draw).set(undefined);
        add.focus();
      }
    }
  }
}
