// @ts-check
// A job as the API gives it, and the words for it that the list and the job's page share.
import { counted, duration, roughly } from "../figures.js";

/** @typedef {{ path: string, bytes: number }} OutputFile */

/**
 * @typedef {object} Job
 * @property {string} id
 * @property {string | null} name
 * @property {string} state
 * @property {number} priority
 * @property {number} width
 * @property {number} height
 * @property {number} frameCount
 * @property {string[]} operations
 * @property {number} tasksDone
 * @property {number} tasksReused
 * @property {number} tasksTotal
 * @property {number | null} secondsLeft
 * @property {string} submittedAt
 * @property {string | null} startedAt
 * @property {string | null} finishedAt
 * @property {string[]} after
 * @property {OutputFile[]} outputs
 * @property {number} outputCount
 * @property {number} outputBytes
 * @property {import("../api.js").JobError[]} errors
 */

/** @param {string} id */
export function routeOf(id) {
  return `/api/jobs/${encodeURIComponent(id)}`;
}

/** @param {Job} job */
export function titleOf(job) {
  return job.name?.trim() || job.operations[0] || job.id;
}

/** @param {Job} job */
export function sizeOf(job) {
  return `${job.width} × ${job.height}${job.frameCount > 1 ? `, ${counted(job.frameCount, "frame")}` : ""}`;
}

/** @param {Job} job */
export function percentOf(job) {
  // Files are still being joined after the last task, and 100% should mean done.
  const percent = job.state === "completed" ? 100 : Math.min(99.9, (100 * job.tasksDone) / Math.max(1, job.tasksTotal));
  return `${percent < 10 ? Math.floor(10 * percent) / 10 : Math.floor(percent)}%`;
}

/**
 * What is ahead of a job, or how it ended.
 * @param {Job} job
 */
export function outlookOf(job) {
  switch (job.state) {
    case "queued":
      return job.after.length > 0 ? `Waits for ${counted(job.after.length, "job")}` : "Waits for a worker";
    case "running":
      return job.tasksDone >= job.tasksTotal ? "Writing files"
        : job.secondsLeft === null ? "" : `${roughly(job.secondsLeft)} left`;
    case "completed":
      return `Took ${duration((Date.parse(job.finishedAt ?? "") - Date.parse(job.startedAt ?? job.submittedAt)) / 1000)}`;
    default:
      return `${counted(job.tasksTotal - job.tasksDone, "task")} to go`;
  }
}

/**
 * @param {HTMLProgressElement} bar
 * @param {Job} job
 */
export function showProgress(bar, job) {
  bar.className = job.state;
  bar.max = Math.max(1, job.tasksTotal);
  bar.value = job.tasksDone;
}
