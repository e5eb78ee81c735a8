// @ts-check
// The files that the user has picked, and how they travel with a job.
import { findOperation } from "./catalogue.js";

/** @import { Catalogue, Job, Step } from "./catalogue.js" */

/** @typedef {{ blob: Blob, width: number, height: number }} Reduced The size is the original's. */

/** A preview up to this size gets a copy of this size, so that each change does not send and decode 24 megapixels. */
const reducedSide = 1024;

/** @type {Map<string, File>} By the path that jobs give. They last until the tab is reloaded. */
const files = new Map();

/** @type {WeakMap<File, Promise<Reduced | null>>} */
const reductions = new WeakMap();

/**
 * @param {File} file
 * @returns {string} The path by which a job names it.
 */
export function addFile(file) {
  files.delete(file.name);
  files.set(file.name, file);
  return file.name;
}

/** The path of the file that was picked last, so that one photograph can be tried in several styles. */
export function latestFile() {
  return [...files.keys()].at(-1);
}

/**
 * The JSON paths of the images that the farm could not find, since no file has been picked for them.
 * @param {Catalogue} catalogue
 * @param {Job} job
 */
export function missingImages(catalogue, job) {
  return imagesOf(catalogue, job)
    .filter(({ path, required }) => (path === undefined ? required : !files.has(path) && !/^(store|data):/i.test(path)))
    .map(({ index, name }) => `$.steps[${index}].${name}`);
}

/**
 * The form that sends a job with its files.
 * @param {Catalogue} catalogue
 * @param {Job} job
 * @param {number} [side] The longest side that will be seen, where that is not the job's own.
 */
export async function jobForm(catalogue, job, side = Infinity) {
  const form = new FormData();
  const sent = structuredClone(job);
  const first = job.steps.find((step) => step.op === "image");
  for (const { index, name, path } of imagesOf(catalogue, job)) {
    const file = files.get(path ?? "");
    if (file) {
      const step = job.steps[index];
      const reduced = side <= reducedSide && step === first && takesJobSize(step) ? await reduce(file) : null;
      if (reduced && job.width === undefined && job.height === undefined) {
        Object.assign(sent, { width: reduced.width, height: reduced.height });
      }

      // A farm takes only plain names, and would read a # as a frame number.
      const plainName = file.name.replace(/[^\p{L}\p{N}._-]+/gu, "_").slice(-60);
      sent.steps[index][name] = form.has("image") ? `${index}/${plainName}` : plainName;
      form.append("image", reduced?.blob ?? file, sent.steps[index][name]);
    }
  }

  form.append("job", JSON.stringify(sent));
  return form;
}

/**
 * @param {Catalogue} catalogue
 * @param {Job} job
 * @returns {{ index: number, name: string, required?: boolean, path?: string }[]}
 */
function imagesOf(catalogue, job) {
  return job.steps.flatMap((step, index) => (findOperation(catalogue, step.op)?.parameters ?? [])
    .filter((parameter) => parameter.type === "image")
    .map(({ name, required }) => ({ index, name, required, path: step[name] })));
}

/** @param {Step} step */
function takesJobSize(step) {
  return step.fit !== "none" && step.width === undefined && step.height === undefined;
}

/** @param {File} file */
function reduce(file) {
  // What the browser cannot decode goes whole, and the farm says whether it can.
  const reduction = reductions.get(file) ?? shrink(file).catch(() => null);
  reductions.set(file, reduction);
  return reduction;
}

/**
 * @param {File} file
 * @returns {Promise<Reduced | null>}
 */
async function shrink(file) {
  if (!/^image\/(jpeg|png|webp|bmp)$/.test(file.type)) {
    return null;
  }

  const picture = await createImageBitmap(file, { colorSpaceConversion: "none" });
  const { width, height } = picture;
  const scale = reducedSide / Math.max(width, height);
  const canvas = new OffscreenCanvas(Math.ceil(width * Math.min(scale, 1)), Math.ceil(height * Math.min(scale, 1)));
  const pen = scale < 0.75 ? canvas.getContext("2d") : null;
  if (pen) {
    pen.imageSmoothingQuality = "high";
    pen.drawImage(picture, 0, 0, canvas.width, canvas.height);
  }

  picture.close();
  const samples = pen?.getImageData(0, 0, canvas.width, canvas.height).data;
  const type = samples?.some((sample, at) => at % 4 === 3 && sample < 255) ? "image/png" : "image/jpeg";
  return pen && { blob: await canvas.convertToBlob({ type, quality: 0.97 }), width, height };
}
