// @ts-check
// Chooses a parameter's control from its schema, and puts it in a row with its name, its tools and room for an error.
import { fill, h } from "../../dom.js";
import { icon } from "../../icons.js";
import { formsOf, membersOf, titleOf } from "../catalogue.js";
import { addFile } from "../images.js";
import { observed, orDefault, within } from "../slot.js";
import { colorControl, paletteControl } from "./color.js";
import { firstKeys, keyframesControl } from "./keyframes.js";
import { numberControl } from "./number.js";
import { choiceControl, flagControl, jsonBox, listBox, textBox } from "./text.js";

/** @import { Job, Parameter } from "../catalogue.js" */
/** @import { Slot } from "../slot.js" */

/** @typedef {(label: string, parameter: Parameter, slot: Slot, job: () => Job) => HTMLElement} Control */

let fieldCount = 0;

/**
 * @param {Parameter} parameter
 * @param {Slot} owner The object that has the parameter as a member.
 * @param {() => Job} job
 * @param {Control} [control] In place of the one that the schema calls for.
 */
export function field(parameter, owner, job, control = anyControl) {
  const label = titleOf(parameter.name);
  const id = `field-${++fieldCount}`;
  const slot = observed(within(owner, parameter.name), mark);
  const holder = h("div", { class: "control" });
  const keyed = formsOf(parameter.schema).takesKeys ? tool(`Animate ${label}`, "key", toggleKeys) : null;
  const reset = tool(`Reset ${label}`, "retry", () => replace(undefined).querySelector("input, select, textarea, button"));
  const row = h("div", { class: "field", "data-path": slot.path, "data-hint": parameter.summary },
    h("label", { for: id }, label),
    holder,
    h("div", { class: "tools" }, keyed, !parameter.required && reset),
    h("p", { class: "problem", id: `${id}-problem` }),
    h("span", { id: `${id}-hint`, hidden: true }, parameter.summary));
  draw();
  return row;

  function draw() {
    fill(holder, control(label, parameter, slot, job));
    const inputs = [...holder.querySelectorAll("input, select, textarea")];
    const main = inputs.find((input) => input.ariaLabel === label);
    main?.setAttribute("id", id);
    main?.setAttribute("aria-describedby", `${id}-problem ${id}-hint`);
    mark();
  }

  function mark() {
    row.classList.toggle("is-set", slot.get() !== undefined);
    keyed?.setAttribute("aria-pressed", String(hasKeys(slot.get())));
  }

  /** @param {unknown} value */
  function replace(value) {
    slot.set(value);
    draw();
    return holder;
  }

  function toggleKeys() {
    const value = slot.get() ?? parameter.default ?? formsOf(parameter.schema).plain.minimum ?? 0;
    replace(hasKeys(value) ? Object.values(value.keys)[0] : firstKeys(value, job().loop));
    return keyed;
  }
}

/**
 * @param {string} name
 * @param {Parameters<typeof icon>[0]} picture
 * @param {() => Element | null | void} act Returns what should have the focus next.
 */
export function tool(name, picture, act) {
  const onclick = () => /** @type {HTMLElement | null | undefined} */ (act())?.focus();
  return h("button", { type: "button", class: `tool ${picture}`, "aria-label": name, title: name, onclick }, icon(picture));
}

/**
 * A button that asks for an image file.
 * @param {import("../../dom.js").Attributes} attributes
 * @param {string} text
 * @param {(file: File) => void} picked
 */
export function fileButton(attributes, text, picked) {
  const chooser = h("input", { type: "file", accept: "image/*,.tif,.tiff" });
  chooser.addEventListener("change", () => {
    const file = chooser.files?.[0];
    chooser.value = "";
    return file && picked(file);
  });
  return h("button", { type: "button", ...attributes, onclick: () => chooser.click() }, icon("image"), text);
}

/** @param {any} value */
function hasKeys(value) {
  return typeof value?.keys === "object";
}

/** @param {unknown} value */
function isPlain(value) {
  return typeof value !== "object";
}

/** @type {Control} */
function anyControl(label, parameter, slot, job) {
  const { plain, isColor, isNumber } = formsOf(parameter.schema);
  const value = slot.get();
  if (hasKeys(value)) {
    return keyframesControl(label, slot, (name, key) => anyControl(name, parameter, key, job));
  }

  if (plain.type === "array") {
    return listControl(label, parameter, slot, job);
  }

  const ids = job().steps.flatMap((step) => step.id ?? []);
  return !isPlain(value) ? jsonBox(label, parameter, slot)
    : parameter.type === "step" ? choiceControl(label, parameter, slot, ids)
    : parameter.type === "image" ? imageControl(label, parameter, slot, job)
    : plain.enum ? choiceControl(label, parameter, slot, plain.enum)
    : plain.type === "boolean" ? flagControl(label, parameter, slot)
    : isColor ? colorControl(label, parameter, slot)
    : isNumber ? numberControl(label, parameter, slot)
    : textBox(label, parameter, slot);
}

/** @type {Control} */
function imageControl(label, parameter, slot) {
  const box = textBox(label, parameter, slot);
  return h("div", { class: "inline" }, box, fileButton({ class: "small" }, "Pick", (file) => {
    box.value = addFile(file);
    slot.set(box.value);
  }));
}

/** @type {Control} */
function listControl(label, parameter, slot, job) {
  const { plain, isColor, isNumber } = formsOf(parameter.schema.items ?? {});
  const value = slot.get() ?? [];
  return !Array.isArray(value) ? jsonBox(label, parameter, slot)
    : plain.properties ? groupsControl(label, parameter, slot, job)
    : !value.every(isPlain) ? jsonBox(label, parameter, slot)
    : isColor ? paletteControl(label, parameter, slot)
    : isNumber || plain.type === "string" ? listBox(label, parameter, slot)
    : jsonBox(label, parameter, slot);
}

/**
 * A list of objects, each with fields of its own.
 * @type {Control}
 */
function groupsControl(label, parameter, slot, job) {
  const list = orDefault(slot, []);
  const groups = h("div", { class: "rows" });
  const noun = label.replace(/s$/, "");
  const add = h("button", { type: "button", class: "small" }, icon("plus"), `Add ${noun.toLowerCase()}`);
  add.addEventListener("click", () => replace([...list.get(), list.get().at(-1) ?? {}]));
  draw();
  return h("div", { class: "rows groups" }, groups, h("div", {}, add));

  function draw() {
    fill(groups, [...list.get().keys()].map((index) => {
      const name = `${noun} ${index + 1}`;
      const item = within(list, index);
      return h("div", { class: "group", role: "group", "aria-label": name },
        h("div", { class: "group-head" }, name,
          tool(`Remove ${name}`, "close", () => replace(list.get().toSpliced(index, 1)))),
        membersOf(parameter.schema.items).map((member) => field(member, item, job)));
    }));
  }

  /** @param {object[]} items */
  function replace(items) {
    slot.set(items.length > 0 ? items : undefined);
    draw();
    return add;
  }
}
