// @ts-check
// Writes a job as one command for a POSIX shell.
import { idOf } from "./draft.js";

/** @import { Job, Step } from "./catalogue.js" */

const membersWithOptions = ["seed", "wrap", "frames", "loop", "tile"];

/**
 * The source's name and the options that turn it into the job, or else the job itself on standard input.
 * @param {import("./draft.js").Source} source
 * @param {Job} job
 */
export function commandLine(source, job) {
  const parts = [jobOptions(source.bare, job), stepOptions(source, job.steps), outputOptions(source.bare, job)];
  return parts.every((part) => part !== null)
    ? ["renderfarm", "render", source.name, ...parts.flat()].map(quote).join(" ")
    : `printf '%s' ${quote(JSON.stringify(job))} | renderfarm render -`;
}

/** @param {string} word */
function quote(word) {
  return /^[\w%+,./:=-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/**
 * The names of the members that differ.
 * @param {Record<string, any>} before
 * @param {Record<string, any>} after
 */
function changed(before, after) {
  return Object.keys({ ...before, ...after })
    .filter((name) => JSON.stringify(before[name]) !== JSON.stringify(after[name]));
}

/**
 * @param {Job} bare
 * @param {Job} job
 * @returns {string[] | null} Null where no option says it.
 */
function jobOptions(bare, job) {
  // A name and a priority mean nothing to a local render.
  const names = changed(bare, job).filter((name) => !["steps", "outputs", "name", "priority"].includes(name));
  const others = names.filter((name) => name !== "width" && name !== "height");
  if (names.some((name) => job[name] === undefined) || others.some((name) => !membersWithOptions.includes(name))) {
    return null;
  }

  const size = job.width === job.height ? `${job.width}` : `${job.width ?? ""}x${job.height ?? ""}`;
  return [
    ...(others.length < names.length ? ["--size", size] : []),
    ...others.flatMap((name) => (/^\w/.test(job[name]) ? [`--${name}`, `${job[name]}`] : `--${name}=${job[name]}`)),
  ];
}

/**
 * @param {import("./draft.js").Source} source
 * @param {Step[]} steps
 * @returns {string[] | null}
 */
function stepOptions(source, steps) {
  const bare = source.bare.steps;
  const image = steps.find((step) => step.op === "image");
  const options = typeof image?.path === "string" ? ["-i", asPath(image.path)] : [];

  // -i puts a plain image step before an operation, and has it read that.
  const readsUnasked = source.start.steps.length > bare.length;
  const isFed = bare.length === 1 && steps.length === 2 && steps[0] === image && Object.keys(image).length === 3
    && (steps[1].input === image.id || (steps[1].input === undefined && readsUnasked));
  const own = isFed ? [{ ...steps[1], input: undefined }] : steps;
  if (own.length !== bare.length || own.some((step, index) => step.op !== bare[index].op || step.id !== bare[index].id)
    || (isFed && Object.values(own[0]).includes(image.id))) {
    return null;
  }

  return options.concat(own.flatMap((step, index) => changed(bare[index], step)
    .filter((name) => step !== image || name !== "path")
    .flatMap((name) => ["--set", `${steps.length > 1 ? `${idOf(step, index)}.` : ""}${name}=${spell(step[name])}`])));
}

/**
 * @param {Job} bare
 * @param {Job} job
 * @returns {string[] | null}
 */
function outputOptions(bare, job) {
  // --frames renames a source's files, and -o moves all but the first.
  if (job.frames === undefined && JSON.stringify(bare.outputs) === JSON.stringify(job.outputs)) {
    return [];
  }

  const [output] = job.outputs;
  const names = changed(bare.outputs[0], output).filter((name) => name !== "path");
  return bare.outputs.length === 1 && job.outputs.length === 1 && names.every((name) => name === "depth" && output.depth)
    ? [...(names.length > 0 ? ["--depth", `${output.depth}`] : []), "-o", asPath(output.path ?? "")]
    : null;
}

/** @param {string} path One that starts like an option or a response file must not be taken for one. */
function asPath(path) {
  return /^[-@]/.test(path) ? `./${path}` : path;
}

/** @param {unknown} value As --set reads it: JSON, or else text. */
function spell(value) {
  const isWord = typeof value === "string" && /^(?!true$|false$|null$)([a-z#][\w*.-]*|-?[\d.]+%)$/i.test(value);
  return isWord ? value : JSON.stringify(value ?? null);
}
