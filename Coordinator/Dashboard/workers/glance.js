// @ts-check
// The farm in a few figures.
import { assign, h, svg } from "../dom.js";
import { count, counted, pixelRate, taskRate } from "../figures.js";
import { setShown, setText } from "../live.js";

/**
 * @typedef {object} Worker
 * @property {string} id
 * @property {string} state
 * @property {boolean} isDrained
 * @property {number} threads
 * @property {number} vectorBits
 * @property {number} tasksHeld
 * @property {number} tasksDone
 * @property {number} tasksPerSecond
 * @property {number} pixelsPerSecond
 * @property {string} lastSeen
 * @property {string | null} problem
 */

const readingsKept = 60;

/** @type {number[]} The farm's throughput at each look, kept from page to page. */
const readings = [];

/** @returns {import("../live.js").View<{ workers: Worker[], jobs: Record<string, number> }>} */
export function farmGlance() {
  const [running, ready, threads, pace] = ["Jobs running", "Workers ready", "Threads busy", "Throughput"].map(figure);
  const [area, line] = [svg("path", { class: "area" }), svg("path", { class: "line" })];
  pace.note.append(svg("svg", { class: "trend", viewBox: "0 0 1 1", preserveAspectRatio: "none", "aria-hidden": true }, area, line));
  const warning = h("p", { class: "notice paused" }, "No worker is ready, so jobs will wait.");
  return {
    element: h("div", { class: "stack wide" },
      h("dl", { class: "card glance number" }, [running, ready, threads, pace].map((each) => each.element)),
      warning),
    update({ workers, jobs }) {
      const present = workers.filter((worker) => worker.state !== "stopped");
      const able = present.filter((worker) => worker.state === "ready");
      const working = present.filter((worker) => worker.state === "ready" || worker.tasksHeld > 0);
      const pixels = sum(workers, (worker) => worker.pixelsPerSecond);
      running.show(count(jobs.running), `${count(jobs.queued)} queued`);
      ready.show(count(able.length), `of ${counted(present.length, "worker")}`);
      threads.show(
        count(sum(working, (worker) => Math.min(worker.threads, worker.tasksHeld))),
        `of ${counted(sum(working, (worker) => worker.threads), "thread")}`);
      pace.show(pixelRate(pixels), taskRate(sum(workers, (worker) => worker.tasksPerSecond)));
      setShown(warning, able.length === 0 && jobs.running + jobs.queued > 0);

      readings.splice(0, readings.push(pixels) - readingsKept);
      const [shown, highest] = [readings.length > 1 ? readings : [pixels, pixels], Math.max(1, ...readings)];
      const points = shown.map((reading, index) => `${index / (shown.length - 1)} ${1 - reading / highest}`).join(" ");
      assign(line, { d: `M${points}` });
      assign(area, { d: `M0 1 ${points}V1z` });
    },
  };
}

/**
 * @param {Worker[]} workers
 * @param {(worker: Worker) => number} read
 */
function sum(workers, read) {
  return workers.reduce((total, worker) => total + read(worker), 0);
}

/** @param {string} name */
function figure(name) {
  const [value, remark] = [h("dd", { class: "value" }), h("span")];
  const note = h("dd", { class: "detail" }, remark);
  return {
    element: h("div", {}, h("dt", {}, name), value, note),
    note,
    /** @param {...string} texts The value, then the remark below it. */
    show: (...texts) => [value, remark].forEach((element, index) => setText(element, texts[index])),
  };
}
