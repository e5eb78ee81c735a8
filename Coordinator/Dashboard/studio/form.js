// @ts-check
// The job's sections: its canvas, each step, and its files.
import { h } from "../dom.js";
import { icon } from "../icons.js";
import { findOperation, membersOf, titleOf } from "./catalogue.js";
import { field, tool } from "./controls/field.js";
import { numberBox } from "./controls/number.js";
import { choiceControl, textBox } from "./controls/text.js";
import { withFrameMarks, withStep } from "./draft.js";
import { within } from "./slot.js";

/** @import { Catalogue, Job, Parameter, Step } from "./catalogue.js" */
/** @import { Control } from "./controls/field.js" */
/** @import { Slot } from "./slot.js" */

/**
 * @typedef {object} Editing
 * @property {Catalogue} catalogue
 * @property {import("./draft.js").Source} source
 * @property {Slot} job
 * @property {(job: Job, focus?: string) => void} rebuild Replaces the job and draws the form again.
 * @property {() => import("./previewer.js").Preview | undefined} preview The last, which knows the job's size.
 */

const usualSides = [1024, 2048, 4096, 8192];

/** A job with more steps than this opens with only its last few unfolded. */
const stepsUnfolded = 3;

/** @param {Editing} editing */
export function jobSections(editing) {
  const steps = /** @type {Job} */ (editing.job.get()).steps;
  return [
    canvasSection(editing),
    ...steps.map((step, index) => stepSection(editing, step, index)),
    addStepRow(editing),
    animationSection(editing),
    outputSection(editing),
  ];
}

/**
 * @param {{ title: string, note?: string, path?: string, number?: number, isOpen: boolean }} heading
 * @param {...(import("../dom.js").Child | import("../dom.js").Child[])} children
 */
function section({ title, note, path, number, isOpen }, ...children) {
  return h("details", { class: "section", open: isOpen, "data-path": path, "data-name": path ?? title },
    h("summary", {},
      number !== undefined && h("span", { class: "step-number" }, number),
      h("span", { class: "section-title" }, title),
      h("span", { class: "muted truncate" }, note)),
    path && h("p", { class: "problem" }),
    ...children);
}

/** @param {HTMLElement[]} rows */
function more(rows) {
  return h("details", { class: "more" }, h("summary", {}, "More"), rows);
}

/**
 * Fields for some of the job's own members.
 * @param {Editing} editing
 * @param {Record<string, Control | undefined>} controls By name.
 */
function jobFields({ catalogue, job }, controls) {
  const members = membersOf(catalogue.schema);
  return Object.entries(controls).flatMap(([name, control]) =>
    members.filter((member) => member.name === name).map((member) => field(member, job, job.get, control)));
}

/** @param {Editing} editing */
function canvasSection(editing) {
  const sizes = usualSides.map((side) =>
    h("button", { type: "button", class: "small", "data-side": side, onclick: () => resize(side) }, side));
  return section({ title: "Canvas", isOpen: true },
    h("div", { class: "field" },
      h("span", {}, "Size"),
      h("div", { class: "control inline sizes", role: "group", "aria-label": "Longer side" }, sizes)),
    jobFields(editing, { width: numberBox, height: numberBox, seed: seedControl, wrap: undefined }));

  /** @param {number} side */
  function resize(side) {
    const { fullWidth: width = 1, fullHeight: height = 1 } = editing.preview() ?? {};
    const scaled = (/** @type {number} */ length) => Math.max(1, Math.round((length * side) / Math.max(width, height)));
    editing.rebuild({ ...editing.job.get(), width: scaled(width), height: scaled(height) }, `[data-side="${side}"]`);
  }
}

/** @type {Control} */
function seedControl(label, parameter, slot) {
  const box = numberBox(label, { ...parameter, default: slot.path === "$.seed" ? 0 : "the job's" }, slot);
  return h("div", { class: "inline" }, box, tool("Try another seed", "shuffle", () => {
    box.value = String(1 + Math.floor(Math.random() * 9999));
    slot.set(Number(box.value));
  }));
}

/**
 * @param {Editing} editing
 * @param {Step} step
 * @param {number} index
 */
function stepSection({ catalogue, source, job, rebuild }, step, index) {
  const slot = within(within(job, "steps"), index);
  const count = job.get().steps.length;
  const own = findOperation(catalogue, step.op)?.parameters ?? [];
  const common = membersOf(catalogue.schema.definitions?.[step.op])
    .filter(({ name }) => name !== "id" && name !== "op" && !own.some((parameter) => parameter.name === name));

  // A preset's step leads with what the preset sets.
  const isSubject = source.isOperation && step.id === source.name;
  const isSet = (/** @type {Parameter} */ parameter) => parameter.required || step[parameter.name] !== undefined;
  const leading = [...common.filter(isSet), ...(isSubject || !own.some(isSet) ? own : own.filter(isSet))];
  const row = (/** @type {Parameter} */ parameter) =>
    field(parameter, slot, job.get, parameter.name === "seed" ? seedControl : undefined);
  const onclick = () => rebuild({ ...job.get(), steps: job.get().steps.toSpliced(index, 1) }, "#add-step");
  const remove = h("button", { type: "button", class: "small danger", onclick }, icon("trash"), "Remove this step");
  return section(
    {
      title: titleOf(step.op),
      note: step.id === step.op ? "" : step.id,
      path: slot.path,
      number: index + 1,
      isOpen: source.isOperation ? isSubject || step.op === "image" : index === 0 || count <= stepsUnfolded,
    },
    leading.map(row),
    more([...[...own, ...common].filter((each) => !leading.includes(each)).map(row), ...(count > 1 ? [remove] : [])]));
}

/** @param {Editing} editing */
function addStepRow({ catalogue, job, rebuild }) {
  const select = h("select", { id: "add-step", "aria-label": "Operation to add" },
    catalogue.operations.map(({ name }) => h("option", { value: name }, titleOf(name))));
  return h("div", { class: "add-step inline" },
    select,
    h("button", { type: "button", class: "small", onclick: add }, icon("plus"), "Add step"));

  function add() {
    const operation = catalogue.operations[select.selectedIndex];
    rebuild(withStep(job.get(), operation), `[data-path="$.steps[${job.get().steps.length}]"] > summary`);
  }
}

/** @param {Editing} editing */
function animationSection(editing) {
  const { job } = editing;
  const rows = jobFields(editing, { frames: textBox, loop: numberBox, fps: numberBox });
  rows[0].addEventListener("input", () => {
    job.set(withFrameMarks(job.get()));
    for (const [index, output] of /** @type {Job} */ (job.get()).outputs.entries()) {
      const box = document.querySelector(`[data-path="$.outputs[${index}].path"] input`);
      Object.assign(box ?? {}, { value: output.path ?? "" });
    }
  });
  return section({ title: "Animation", isOpen: job.get().frames !== undefined }, rows);
}

/** @param {Editing} editing */
function outputSection(editing) {
  const { catalogue, job } = editing;
  const members = membersOf(catalogue.schema.properties?.outputs.items);
  const { outputs } = /** @type {Job} */ (job.get());
  const files = outputs.map((output, index) => {
    const slot = within(within(job, "outputs"), index);
    const row = (/** @type {Parameter} */ member) =>
      field(member, slot, job.get, member.name === "depth" ? depthControl : undefined);
    const isUsual = (/** @type {Parameter} */ member) => ["path", "depth"].includes(member.name) || member.name in output;
    return h("div", { class: "group", role: "group", "aria-label": `File ${index + 1}` },
      outputs.length > 1 && h("div", { class: "group-head" }, output.from ?? "the last step"),
      members.filter(isUsual).map(row),
      more(members.filter((member) => !isUsual(member)).map(row)));
  });
  return section({ title: "Output", isOpen: true }, jobFields(editing, { name: undefined, priority: undefined }), files);
}

/** @type {Control} */
function depthControl(label, parameter, slot) {
  return choiceControl(label, parameter, {
    ...slot,
    get: () => slot.get()?.toString(),
    set: (depth) => slot.set(depth && Number(depth)),
  }, ["8", "16", "32"]);
}
