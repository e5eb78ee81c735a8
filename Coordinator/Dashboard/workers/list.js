// @ts-check
import { api, poll } from "../api.js";
import { fill, h } from "../dom.js";
import { ago, count, moment, pixelRate, taskRate } from "../figures.js";
import { latestOnly, liveList, setShown, setState, setText } from "../live.js";
import { report } from "../toast.js";
import { farmGlance } from "./glance.js";

/** @typedef {import("./glance.js").Worker} Worker */

const columns = ["Worker", "State", "Threads", "Vectors", "Throughput", "Tasks done", "Last seen"];

/** @type {Record<string, string | undefined>} */
const explanations = {
  draining: "Finishing the tasks that it holds",
  drained: "Takes no tasks until it is re-admitted",
  "set-aside": "Fails tasks that others complete",
  lost: "Silent; its tasks have gone to others",
};

/** @type {import("../router.js").Page} */
export function workersPage(root, { signal }) {
  const glance = farmGlance();
  const rows = h("tbody");
  const headings = [...columns, h("span", { class: "unseen" }, "Action")].map((name) => h("th", { scope: "col" }, name));
  const table = h("table", { class: "card workers number" }, h("thead", {}, h("tr", {}, headings)), rows);
  const nobody = h("div", { class: "card empty" },
    h("h2", {}, "No worker has reported yet"),
    h("p", {}, "Run ", h("code", {}, "renderfarm worker"), " on any machine, with this farm's broker and store."));
  const page = h("div", {},
    h("div", { class: "page-head" }, h("h1", {}, "Workers")),
    h("div", { class: "stack wide" }, glance.element, table, nobody));
  const showRows = liveList(rows, (/** @type {Worker} */ worker) => worker.id, (worker) => workerRow(worker, refresh));

  /** @type {() => Promise<void>} */
  const refresh = latestOnly(
    () => Promise.all([api("/api/workers", { signal }), api("/api/summary", { signal })]),
    ([workers, summary]) => {
      glance.update({ workers, jobs: summary.jobs });
      showRows(workers);
      setShown(table, workers.length > 0);
      setShown(nobody, workers.length === 0);
      if (!page.isConnected) {
        fill(root, page);
      }
    });
  return poll(refresh, 1000, signal);
}

/**
 * @param {Worker} first
 * @param {() => Promise<void>} refresh
 * @returns {import("../live.js").View<Worker>}
 */
function workerRow({ id, vectorBits }, refresh) {
  let action = "drain";
  const [badge, threads, pixels, done, seen] = [h("span"), h("span"), h("span"), h("span"), h("time")];
  const [remark, tasks] = [h("span", { class: "detail" }), h("span", { class: "detail" })];
  const load = h("progress", { class: "running", "aria-label": "Threads busy" });
  const button = h("button", {
    class: "small",
    onclick: () => api(`/api/workers/${encodeURIComponent(id)}/${action}`, { method: "POST" }).then(refresh).catch(report),
  });
  const cells = [[badge], [threads, load], [vectorBits > 0 ? `${vectorBits}-bit` : "None"], [pixels, tasks], [done], [seen]];
  return {
    element: h("tr", {},
      h("th", { scope: "row" }, id, remark),
      cells.map((content, index) => h("td", { "data-label": columns[index + 1] }, content)),
      h("td", {}, button)),
    update(worker) {
      const busy = Math.min(worker.threads, worker.tasksHeld);
      setState(badge, worker.state);
      setText(remark, worker.problem ?? explanations[worker.state] ?? "");
      setText(threads, `${busy} of ${worker.threads} busy`);
      load.value = busy / Math.max(1, worker.threads);
      setText(pixels, pixelRate(worker.pixelsPerSecond));
      setText(tasks, taskRate(worker.tasksPerSecond));
      setText(done, count(worker.tasksDone));
      setText(seen, ago(worker.lastSeen));
      seen.title = moment(worker.lastSeen);

      action = worker.isDrained || worker.state === "set-aside" ? "admit" : "drain";
      setText(button, action === "admit" ? "Re-admit" : "Drain");
      button.ariaLabel = `${button.textContent} ${id}`;
      setShown(button, worker.state !== "stopped");
    },
  };
}
