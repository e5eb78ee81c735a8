// @ts-check
// The job that is being edited, and the changes to it that are more than one value.
import { findOperation } from "./catalogue.js";

/** @import { Catalogue, Job, Operation, Step } from "./catalogue.js" */

/**
 * What the studio was opened on.
 * @typedef {object} Source
 * @property {string} name
 * @property {string} summary
 * @property {boolean} isOperation
 * @property {Job} bare The job that the command line makes of the name.
 * @property {Job} start The same, with something for an operation to work on.
 */

/** What an operation works on until it is given a photograph, and what it takes for a second image. */
const standIn = { id: "source", op: "fractal-noise", minBlock: "0.2%", power: 1.1 };
const secondImage = { id: "layer", op: "worley", cell: "12.5%" };

/**
 * @param {Catalogue} catalogue
 * @param {string} name
 * @returns {Source | undefined}
 */
export function findSource(catalogue, name) {
  const preset = catalogue.presets.find((each) => each.name === name);
  const operation = findOperation(catalogue, name);
  if (preset || !operation) {
    return preset && { name, summary: preset.summary, isOperation: false, bare: preset.job, start: preset.job };
  }

  const bare = { name, steps: [{ id: name, op: name }], outputs: [{ path: `${name}.png` }] };
  const needed = operation.parameters.filter((parameter) => parameter.required && parameter.type === "step");
  const step = { ...bare.steps[0], ...Object.fromEntries(needed.map((parameter) => [parameter.name, secondImage.id])) };
  const before = [...(needed.length > 0 ? [secondImage] : []), ...(operation.input === "required" ? [standIn] : [])];
  return { name, summary: operation.summary, isOperation: true, bare, start: { ...bare, steps: [...before, step] } };
}

/**
 * The job as it was left in this tab, which outlives a reload and a sign-in.
 * @param {Source} source
 * @returns {Job}
 */
export function loadDraft(source) {
  try {
    return JSON.parse(sessionStorage.getItem(`draft:${source.name}`) ?? "null") ?? source.start;
  } catch {
    return source.start;
  }
}

/**
 * @param {Source} source
 * @param {Job} job
 */
export function saveDraft(source, job) {
  try {
    sessionStorage.setItem(`draft:${source.name}`, JSON.stringify(job));
  } catch {
    // Storage is off or full, so the draft lasts as long as the page.
  }
}

/**
 * The job with a photograph as its first image, or null where it has no use for one.
 * @param {Catalogue} catalogue
 * @param {Job} job
 * @param {string} path
 * @returns {Job | null}
 */
export function withPhotograph(catalogue, job, path) {
  const image = job.steps.findIndex((step) => step.op === "image");
  if (image >= 0) {
    return { ...job, steps: job.steps.with(image, { ...job.steps[image], path }) };
  }

  const source = { id: standIn.id, op: "image", path };
  const standing = job.steps.findIndex((step) => step.id === standIn.id);
  if (standing >= 0) {
    return { ...job, steps: job.steps.with(standing, source) };
  }

  const [first, ...rest] = job.steps;
  const canRead = findOperation(catalogue, first.op)?.input !== "none" && first.input === undefined;
  return canRead ? { ...job, steps: [source, { ...first, input: source.id }, ...rest] } : null;
}

/**
 * @param {Job} job
 * @param {Operation} operation
 * @returns {Job}
 */
export function withStep(job, operation) {
  let id = operation.name;
  for (let count = 2; job.steps.some((step) => step.id === id); count++) {
    id = `${operation.name}-${count}`;
  }
  return { ...job, steps: [...job.steps, { id, op: operation.name }] };
}

/**
 * The job with a frame number in each path that would otherwise get several frames.
 * @param {Job} job
 * @returns {Job}
 */
export function withFrameMarks(job) {
  const isSequence = job.frames !== undefined && !/^\s*-?\d+\s*$/.test(String(job.frames));
  const needsNone = /#|%\d*d|\.(gif|apng|mp4|webm)$/i;
  const outputs = job.outputs.map((output) => (!isSequence || !output.path || needsNone.test(output.path)
    ? output
    : { ...output, path: output.path.replace(/\.[^./]+$/, ".####$&") }));
  return { ...job, outputs };
}

/**
 * As `--set` and plans name a step.
 * @param {Step} step
 * @param {number} index
 */
export function idOf(step, index) {
  return step.id ?? `step${index + 1}`;
}
