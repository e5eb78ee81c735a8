// @ts-check
import { api, poll } from "../api.js";
import { fill, h } from "../dom.js";
import { welcome } from "../studio/gallery.js";

/** @type {import("../router.js").Page} */
export function jobsPage(root, { signal }) {
  const empty = welcome(signal);
  return poll(async () => {
    /** @type {{ jobs: { id: string, name: string | null, state: string }[] }} */
    const { jobs } = await api("/api/jobs", { signal });
    const rows = jobs.map((job) =>
      h("tr", {}, h("td", {}, job.name ?? job.id), h("td", {}, h("span", { class: `badge ${job.state}` }, job.state))));
    if (rows.length > 0) {
      fill(root, h("div", { class: "page-head" }, h("h1", {}, "Jobs")), h("table", { class: "card" }, rows));
    } else if (!empty.isConnected) {
      fill(root, empty);
    }
  }, 1000, signal);
}
