// @ts-check
// The controls that steer a job.
import { api } from "../api.js";
import { fill, h } from "../dom.js";
import { bytes, counted } from "../figures.js";
import { icon } from "../icons.js";
import { setShown, setText } from "../live.js";
import { navigate } from "../router.js";
import { report, toast } from "../toast.js";
import { routeOf, titleOf } from "./status.js";

/** @typedef {import("./status.js").Job} Job */

/** @type {Record<string, ["pause" | "resume" | "retry", string, Parameters<typeof icon>[0]] | undefined>} */
const nextSteps = {
  queued: ["pause", "Pause", "pause"],
  running: ["pause", "Pause", "pause"],
  paused: ["resume", "Resume", "play"],
  failed: ["retry", "Retry", "retry"],
  cancelled: ["retry", "Retry", "retry"],
};

/**
 * @param {string} id
 * @param {() => Promise<void>} refresh
 * @returns {import("../live.js").View<Job>}
 */
export function actionButtons(id, refresh) {
  /** @type {Job} */
  let job;

  /** @param {string | undefined} action */
  const apply = (action) => api(`${routeOf(id)}/${action}`, { method: "POST" }).then(refresh).catch(report);

  // One button pauses, resumes and retries, so that it keeps the focus from each to the next.
  const next = h("button", { onclick: () => apply(nextSteps[job.state]?.[0]) });
  const cancel = h("button", { onclick: () => apply("cancel") }, icon("close"), "Cancel");
  const question = deleteDialog(id);
  const remove = h("button", { class: "danger", onclick: () => question.ask(job) }, icon("trash"), "Delete");
  return {
    element: h("div", { class: "row" }, next, cancel, remove, question.element),
    update(latest) {
      job = latest;
      const step = nextSteps[job.state];
      if (step && next.textContent !== step[1]) {
        fill(next, icon(step[2]), step[1]);
        next.className = step[0] === "pause" ? "" : "primary";
      }

      setShown(next, step !== undefined);
      setShown(cancel, job.finishedAt === null, next);
    },
  };
}

/**
 * @param {string} id
 * @param {() => Promise<void>} refresh
 * @returns {import("../live.js").View<Job>}
 */
export function priorityForm(id, refresh) {
  let isEdited = false;
  const input = h("input", {
    id: "priority", type: "number", min: 0, max: 100, required: true, oninput: () => (isEdited = true),
  });
  const element = h("form", { class: "priority", onsubmit: submit },
    h("label", { for: "priority" }, "Priority"),
    input,
    h("button", { "aria-label": "Set priority" }, "Set"),
    h("span", { class: "detail" }, "100 goes first"));

  /** @param {SubmitEvent} event */
  function submit(event) {
    event.preventDefault();
    api(`${routeOf(id)}/priority`, { method: "POST", json: { priority: input.valueAsNumber } }).then(async (job) => {
      toast(`The priority is now ${job.priority}.`);
      await refresh();
      isEdited = false;
    }).catch(report);
  }

  return {
    element,
    update(job) {
      setShown(element, job.state !== "completed");
      if (!isEdited && input.value !== String(job.priority)) {
        input.value = String(job.priority);
      }
    },
  };
}

/** @param {string} id */
function deleteDialog(id) {
  const warning = h("p", { class: "muted" });
  /** @type {HTMLDialogElement} */
  const element = h("dialog", { class: "card", "aria-labelledby": "delete-heading" },
    h("div", { class: "stack" },
      h("h2", { id: "delete-heading" }, "Delete this job?"),
      warning,
      h("div", { class: "row answers" },
        h("button", { autofocus: true, onclick: () => element.close() }, "Keep it"),
        h("button", { class: "danger", onclick: remove }, icon("trash"), "Delete for good"))));

  function remove() {
    element.close();
    api(routeOf(id), { method: "DELETE" }).then(() => {
      navigate("/");
      toast("The job is deleted.");
    }, report);
  }

  return {
    element,
    /** @param {Job} job */
    ask(job) {
      const files = job.outputCount > 0 ? `, with ${counted(job.outputCount, "file")} (${bytes(job.outputBytes)})` : "";
      setText(warning, `“${titleOf(job)}” will be removed from the farm${files}. This cannot be undone.`);
      element.showModal();
    },
  };
}
