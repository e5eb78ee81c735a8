// @ts-check
import { api, poll } from "../api.js";
import { fill, h } from "../dom.js";
import { count, counted, moment } from "../figures.js";
import { icon } from "../icons.js";
import { latestOnly, liveList, setShown, setState, setText } from "../live.js";
import { setTitle } from "../router.js";
import { troubleList, workerShares } from "./activity.js";
import { actionButtons, priorityForm } from "./controls.js";
import { fileList, outputPicture } from "./files.js";
import { progressMaps } from "./map.js";
import { outlookOf, percentOf, routeOf, showProgress, sizeOf, titleOf } from "./status.js";

/** @typedef {import("./status.js").Job} Job */
/** @typedef {import("./activity.js").Activity} Activity */

/** @type {import("../router.js").Page} */
export function jobPage(root, { parts: [id], signal }) {
  const refresh = latestOnly(ask, show);
  const title = h("h1");
  const badge = h("span", { role: "status" });
  const actions = actionButtons(id, refresh);
  const notices = noticeList();
  const picture = outputPicture();
  const facts = factList(id);
  const priority = priorityForm(id, refresh);
  const progress = progressHead();
  const maps = progressMaps();
  const shares = workerShares();
  const troubles = troubleList();
  const files = fileList(id, signal);
  const page = h("div", {},
    h("a", { class: "button quiet small way-back", href: "/" }, icon("back"), "All jobs"),
    h("div", { class: "page-head" }, h("div", { class: "job-title" }, title, badge), actions.element),
    notices.element,
    h("div", { class: "job" },
      h("div", { class: "stack wide" },
        h("section", { class: "card stack wide" },
          progress.element,
          h("div", { class: "work" }, maps.element, h("div", { class: "stack wide" }, shares.element, maps.stages))),
        troubles.element,
        files.element),
      h("section", { class: "card about", "aria-label": "About the job" },
        picture.element, facts.element, priority.element)));

  /** @type {{ job: Job, activity: Activity } | undefined} */
  let shown;

  /** The job comes first, so that the activity is no older. Nothing more happens to one that has ended. */
  async function ask() {
    /** @type {Job} */
    const job = await api(`${routeOf(id)}?outputs=1`, { signal });
    const known = job.finishedAt !== null && job.finishedAt === shown?.job.finishedAt ? shown.activity : undefined;
    return { job, activity: known ?? /** @type {Activity} */ (await api(`${routeOf(id)}/activity`, { signal })) };
  }

  /** @param {{ job: Job, activity: Activity }} latest */
  function show(latest) {
    const { job, activity } = latest;
    setTitle(job.state === "running" ? `${percentOf(job)} ${titleOf(job)}` : titleOf(job));
    setText(title, titleOf(job));
    setState(badge, job.state);
    [actions, notices, picture, facts, priority, progress, files].forEach((view) => view.update(job));
    [shares, troubles].forEach((view) => view.update(activity));
    if (activity !== shown?.activity) {
      maps.update(latest);
    }

    shown = latest;
    if (!page.isConnected) {
      fill(root, page);
    }
  }

  return poll(refresh, 500, signal);
}

/** @returns {import("../live.js").View<Job>} Why a job failed, or what it waits for. */
function noticeList() {
  const errors = h("div", { role: "alert" });
  const waits = h("div");
  const showErrors = liveList(errors, (/** @type {Job["errors"][0]} */ error) => error.path + error.message, (error) => ({
    element: h("p", { class: "notice failed" }, h("code", {}, error.path), " ", error.message),
    update() {},
  }));
  const showWaits = liveList(waits, (/** @type {string} */ id) => id, (id) => ({
    element: h("p", { class: "notice" }, "Waits for job ", h("a", { href: `/jobs/${encodeURIComponent(id)}` }, id), "."),
    update() {},
  }));
  return {
    element: h("div", { class: "notices" }, errors, waits),
    update(job) {
      showErrors(job.errors);
      showWaits(job.finishedAt ? [] : job.after);
    },
  };
}

/**
 * @param {string} id
 * @returns {import("../live.js").View<Job>}
 */
function factList(id) {
  /** @type {[string, (job: Job) => string | null][]} */
  const facts = [
    ["Size", sizeOf],
    ["Steps", (job) => job.operations.join(", ")],
    ["Submitted", (job) => moment(job.submittedAt)],
    ["Started", (job) => job.startedAt && moment(job.startedAt)],
    ["Ended", (job) => job.finishedAt && moment(job.finishedAt)],
  ];
  const rows = facts.map(([name, read]) => {
    const value = h("dd");
    return { read, value, element: h("div", {}, h("dt", {}, name), value) };
  });
  return {
    element: h("dl", { class: "facts" },
      rows.map((row) => row.element),
      h("div", {}, h("dt", {}, "Id"), h("dd", {}, h("code", { class: "id" }, id)))),
    update(job) {
      for (const { read, value, element } of rows) {
        setText(value, read(job) ?? "");
        setShown(element, read(job) !== null);
      }
    },
  };
}

/** @returns {import("../live.js").View<Job>} */
function progressHead() {
  const percent = h("strong");
  const tasks = h("span", { class: "muted" });
  const outlook = h("span", { class: "outlook" });
  const bar = h("progress", { "aria-label": "Tasks done" });
  return {
    element: h("div", { class: "stack" },
      h("h2", { class: "unseen" }, "Progress"),
      h("p", { class: "headway number" }, percent, tasks, outlook),
      bar),
    update(job) {
      setText(percent, percentOf(job));
      const reused = job.tasksReused > 0 ? `, ${count(job.tasksReused)} reused` : "";
      setText(tasks, `${count(job.tasksDone)} of ${counted(job.tasksTotal, "task")}${reused}`);
      setText(outlook, outlookOf(job));
      showProgress(bar, job);
    },
  };
}
