// @ts-check
import { fill, h } from "../../dom.js";
import { icon } from "../../icons.js";
import { observed, orDefault, within } from "../slot.js";
import { readValue } from "./number.js";
import { listBox } from "./text.js";

/** @import { Parameter } from "../catalogue.js" */
/** @import { Slot } from "../slot.js" */

/**
 * @param {string} label
 * @param {Parameter} parameter
 * @param {Slot} slot
 */
export function colorControl(label, parameter, slot) {
  const box = h("input", {
    "aria-label": label,
    value: slot.get(),
    placeholder: parameter.default ?? "auto",
    spellcheck: "false",
    oninput() {
      slot.set(readValue(box.value));
      picker.value = toHex(slot.get() ?? parameter.default).slice(0, 7);
    },
  });
  const picker = swatch(`${label} picker`, observed(orDefault(slot, parameter.default), () => (box.value = slot.get())));
  return h("div", { class: "inline" }, picker, box);
}

/**
 * A strip of pickers, above the same colours as text.
 * @param {string} label
 * @param {Parameter} parameter
 * @param {Slot} slot
 */
export function paletteControl(label, parameter, slot) {
  const strip = h("div", { class: "palette" });
  const box = listBox(label, parameter, observed(slot, draw));
  const colors = observed(orDefault(slot, parameter.default ?? []), () => (box.value = slot.get().join(", ")));
  draw();
  return h("div", { class: "rows" },
    h("div", { class: "inline" },
      strip,
      button("Remove the last colour", "minus", () => colors.get().slice(0, Math.max(1, colors.get().length - 1))),
      button("Add a colour", "plus", () => [...colors.get(), colors.get().at(-1) ?? "#ffffff"])),
    box);

  function draw() {
    fill(strip, [...colors.get().keys()].map((index) => swatch(`${label} ${index + 1}`, within(colors, index))));
  }

  /**
   * @param {string} name
   * @param {"plus" | "minus"} picture
   * @param {() => unknown[]} change
   */
  function button(name, picture, change) {
    const onclick = () => observed(colors, draw).set(change());
    return h("button", { type: "button", class: "tool", "aria-label": name, title: name, onclick }, icon(picture));
  }
}

/**
 * The browser's picker, which knows no alpha, so a colour keeps the alpha that it has.
 * @param {string} label
 * @param {Slot} slot
 */
function swatch(label, slot) {
  const picker = h("input", {
    type: "color",
    "aria-label": label,
    value: toHex(slot.get()).slice(0, 7),
    oninput() {
      slot.set(picker.value + toHex(slot.get()).slice(7));
    },
  });
  return picker;
}

/**
 * Any spelling of a colour as #rrggbb, with aa unless it is opaque.
 * @param {unknown} color
 */
function toHex(color) {
  const text = String(color).trim();
  if (/^#([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})$/i.test(text)) {
    return text.length > 5 ? text : text.replace(/[\da-f]/gi, "$&$&");
  }

  if (typeof color === "number") {
    return `#${Math.round(255 * Math.min(Math.max(color, 0), 1)).toString(16).padStart(2, "0").repeat(3)}`;
  }

  // A canvas knows the names, and keeps its black for anything else.
  const pen = new OffscreenCanvas(1, 1).getContext("2d");
  const named = pen && String(Object.assign(pen, { fillStyle: text }).fillStyle);
  return named?.startsWith("#") ? named : "#000000";
}
