// @ts-check
// Which worker did what for a job, and what went wrong on the way.
import { h } from "../dom.js";
import { ago, count, duration, moment } from "../figures.js";
import { liveList, setShown, setText } from "../live.js";
import { colorOf } from "./map.js";

/** @typedef {{ id: string | null, tasksDone: number, tasksFailed: number, seconds: number }} Share */
/** @typedef {{ at: string, cause: string, worker: string | null, task: string | null, count: number }} Trouble */

/**
 * @typedef {object} Activity
 * @property {import("./map.js").ProgressMap[]} maps
 * @property {Share[]} workers
 * @property {Trouble[]} troubles
 * @property {number} troubleCount
 */

/** @returns {import("../live.js").View<Activity>} Also the key to the map's colours. */
export function workerShares() {
  const rows = h("tbody");
  const show = liveList(rows, (/** @type {[number, Share]} */ [place]) => String(place), ([place, { id }]) => {
    const [tasks, failed, time] = [h("span"), h("span", { class: "problem" }), h("td")];
    const name = id ?? "All others";
    return {
      element: h("tr", {},
        h("th", { scope: "row", class: "truncate", title: name }, h("span", { class: `swatch ${colorOf(place)}` }), name),
        h("td", {}, tasks, failed),
        time),
      update([, share]) {
        setText(tasks, count(share.tasksDone));
        setText(failed, share.tasksFailed > 0 ? `${count(share.tasksFailed)} failed` : "");
        setText(time, duration(share.seconds));
      },
    };
  });
  const headings = ["Worker", "Tasks", "Time"].map((name) => h("th", { scope: "col" }, name));
  const element = h("table", { class: "shares number" }, h("thead", {}, h("tr", {}, headings)), rows);
  return {
    element,
    update({ workers }) {
      show([...workers.entries()]);
      setShown(element, workers.length > 0);
    },
  };
}

/** @returns {import("../live.js").View<Activity>} */
export function troubleList() {
  const tally = h("span", { class: "muted" });
  const list = h("ol", { class: "troubles", tabindex: 0, "aria-label": "Retries and errors, newest first" });
  const show = liveList(list, (/** @type {Trouble} */ trouble) => `${trouble.worker} ${trouble.cause}`, ({ cause }) => {
    const [where, when] = [h("span"), h("time")];
    return {
      element: h("li", {}, h("p", {}, cause), h("p", { class: "detail" }, where, when)),
      update({ at, worker, task, count: times }) {
        const parts = [task, worker && `on ${worker}`, times > 1 && `${count(times)} times`];
        setText(where, parts.filter(Boolean).join(" · "));
        setText(when, ago(at));
        when.title = moment(at);
      },
    };
  });
  const element = h("section", { class: "card listing" }, h("header", {}, h("h2", {}, "Retries and errors"), tally), list);
  return {
    element,
    update({ troubles, troubleCount }) {
      const listed = troubles.reduce((sum, trouble) => sum + trouble.count, 0);
      setText(tally, listed < troubleCount ? `The latest ${count(listed)} of ${count(troubleCount)}` : count(troubleCount));
      show(troubles.toReversed());
      setShown(element, troubles.length > 0);
    },
  };
}
