// @ts-check
// The controls that are one plain element.
import { h } from "../../dom.js";
import { readValue } from "./number.js";

/** @import { Parameter } from "../catalogue.js" */
/** @import { Slot } from "../slot.js" */

/**
 * @param {string} label
 * @param {Parameter} parameter
 * @param {Slot} slot
 */
export function textBox(label, parameter, slot) {
  const box = h("input", {
    "aria-label": label,
    value: slot.get(),
    placeholder: parameter.default,
    autocomplete: "off",
    spellcheck: "false",
    oninput() {
      slot.set(box.value === "" ? undefined : box.value);
    },
  });
  return box;
}

/**
 * A list of plain values, separated by commas or spaces.
 * @param {string} label
 * @param {Parameter} parameter
 * @param {Slot} slot
 */
export function listBox(label, parameter, slot) {
  const box = h("input", {
    "aria-label": label,
    value: slot.get()?.join(", "),
    placeholder: parameter.default?.join(", ") ?? "auto",
    autocomplete: "off",
    spellcheck: "false",
    oninput() {
      const items = box.value.split(/[\s,]+/).map(readValue).filter((item) => item !== undefined);
      slot.set(items.length > 0 ? items : undefined);
    },
  });
  return box;
}

/**
 * For values that no other control can show.
 * @param {string} label
 * @param {Parameter} parameter
 * @param {Slot} slot
 */
export function jsonBox(label, parameter, slot) {
  const value = slot.get();
  const box = h("textarea", {
    "aria-label": label,
    rows: 2,
    placeholder: parameter.default ? JSON.stringify(parameter.default) : "JSON",
    spellcheck: "false",
    oninput() {
      try {
        slot.set(box.value.trim() === "" ? undefined : JSON.parse(box.value));
      } catch {
        // As text, the farm refuses it and says what belongs here.
        slot.set(box.value);
      }
    },
  }, typeof value === "string" || value === undefined ? value : JSON.stringify(value));
  return box;
}

/**
 * @param {string} label
 * @param {Parameter} parameter
 * @param {Slot} slot
 * @param {string[]} choices
 */
export function choiceControl(label, parameter, slot, choices) {
  const chosen = slot.get() ?? parameter.default ?? "";
  const values = new Set([...(parameter.default ? [] : [""]), ...choices, chosen]);
  const select = h("select", {
    "aria-label": label,
    onchange() {
      slot.set(select.value === (parameter.default ?? "") ? undefined : select.value);
    },
  }, [...values].map((value) =>
    h("option", { value, selected: value === chosen }, value || (parameter.required ? "choose…" : "auto"))));
  return select;
}

/**
 * @param {string} label
 * @param {Parameter} parameter
 * @param {Slot} slot
 */
export function flagControl(label, parameter, slot) {
  const box = h("input", {
    type: "checkbox",
    class: "switch",
    "aria-label": label,
    checked: Boolean(slot.get() ?? parameter.default),
    onchange() {
      slot.set(box.checked);
    },
  });
  return box;
}
