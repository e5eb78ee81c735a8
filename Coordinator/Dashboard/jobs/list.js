// @ts-check
import { api, poll } from "../api.js";
import { fill, h } from "../dom.js";
import { ago, count, counted } from "../figures.js";
import { icon } from "../icons.js";
import { latestOnly, liveList, setShown, setState, setText } from "../live.js";
import { pager } from "../pager.js";
import { fetched, replaceAddress } from "../router.js";
import { report } from "../toast.js";
import { farmGlance } from "../workers/glance.js";
import { outlookOf, percentOf, showProgress, sizeOf, titleOf } from "./status.js";
import { thumbnail } from "./thumbnail.js";

/** @typedef {import("./status.js").Job} Job */

const pageLength = 25;
const states = ["running", "queued", "paused", "completed", "failed", "cancelled"];

/** @type {import("../router.js").Page} */
export function jobsPage(root, { query, signal }) {
  const filter = filterBar(query, () => pages.rewind());
  const pages = pager("jobs", ["Newer", "Older"], () => refresh().catch(report));
  const glance = farmGlance();
  const rows = h("tbody");
  const showRows = liveList(rows, (/** @type {Job} */ job) => job.id, jobRow);
  const headings = ["Job", "State", "Progress", "Submitted"].map((name) => h("th", { scope: "col" }, name));
  const table = h("table", { class: "card jobs" }, h("thead", {}, h("tr", {}, headings)), rows);
  const nothing = h("div", { class: "card empty" },
    h("h2", {}, "No job matches"),
    h("p", {}, "The search looks at names, ids and operations."),
    h("button", { onclick: filter.clear }, "Show all jobs"));
  const list = h("div", {},
    h("div", { class: "page-head" },
      h("h1", {}, "Jobs"),
      h("a", { class: "button primary", href: "/studio" }, icon("plus"), "New job")),
    h("div", { class: "stack wide" }, glance.element, filter.element, table, nothing, pages.element));
  /** @type {HTMLElement | undefined} */
  let invitation;

  async function ask() {
    const [page, { jobs }, workers] = await Promise.all([
      api(`/api/jobs?limit=${pageLength}&outputs=0&${filter.query()}${pages.cursor()}`, { signal }),
      api("/api/summary", { signal }),
      api("/api/workers", { signal }),
    ]);
    const total = states.reduce((sum, state) => sum + jobs[state], 0);
    const shown = total > 0 ? list : (invitation ??= (await fetched(import("../studio/gallery.js"))).welcome(signal));
    return { page, jobs, workers, total, shown };
  }

  const refresh = latestOnly(ask, ({ page, jobs, workers, total, shown }) => {
    glance.update({ workers, jobs });
    filter.update({ ...jobs, "": total });
    showRows(page.jobs);
    setShown(table, page.jobs.length > 0);
    setShown(nothing, page.jobs.length === 0);
    pages.update(page.next);
    if (shown.parentNode !== root) {
      fill(root, shown);
    }
  });
  return poll(refresh, 1000, signal);
}

/**
 * The filter lives in the address too, so that going back to the list finds it as it was.
 * @param {URLSearchParams} query
 * @param {() => void} changed
 */
function filterBar(query, changed) {
  let chosen = states.find((state) => state === query.get("state")) ?? "";
  const search = h("input", {
    type: "search",
    "aria-label": "Search jobs",
    placeholder: "Search by name, id or operation",
    maxlength: 200,
    value: query.get("search"),
    oninput: () => choose(chosen),
  });
  const buttons = ["", ...states].map((state) => {
    const tally = h("span", { class: "tally" });
    const label = state === "" ? "All" : state.charAt(0).toUpperCase() + state.slice(1);
    const element = h("button", { "aria-pressed": state === chosen, onclick: () => choose(state) }, label, " ", tally);
    return { state, tally, element };
  });

  function text() {
    return String(new URLSearchParams([["state", chosen], ["search", search.value.trim()]].filter(([, value]) => value)));
  }

  /** @param {string} state */
  function choose(state) {
    chosen = state;
    buttons.forEach((button) => (button.element.ariaPressed = String(button.state === chosen)));
    replaceAddress(location.pathname + (text() && `?${text()}`));
    changed();
  }

  return {
    element: h("div", { class: "filters", role: "search" },
      h("div", { class: "segments", role: "group", "aria-label": "State" }, buttons.map((button) => button.element)),
      search),
    query: text,
    clear() {
      search.value = "";
      search.focus();
      choose("");
    },
    /** @param {Record<string, number>} counts */
    update: (counts) => buttons.forEach(({ state, tally }) => setText(tally, count(counts[state]))),
  };
}

/**
 * @param {Job} first
 * @returns {import("../live.js").View<Job>}
 */
function jobRow(first) {
  const picture = thumbnail();
  const badge = h("span");
  const priority = h("span", { class: "detail" });
  const bar = h("progress", { "aria-label": "Tasks done" });
  const percent = h("span");
  const outlook = h("span", { class: "truncate" });
  const submitted = h("time", { datetime: first.submittedAt });
  const element = h("tr", {},
    h("td", { class: "what" }, h("div", {},
      picture.element,
      h("div", {},
        h("a", { class: "truncate", href: `/jobs/${encodeURIComponent(first.id)}` }, titleOf(first)),
        h("span", { class: "detail truncate" }, `${sizeOf(first)} · ${first.operations.join(", ")}`)))),
    h("td", { class: "state" }, badge, priority),
    h("td", { class: "progress" }, bar, h("div", { class: "detail number" }, percent, outlook)),
    h("td", { class: "when muted number" }, submitted));
  return {
    element,
    update(job) {
      picture.update(job);
      setState(badge, job.state);
      setText(priority, job.priority === 50 || job.finishedAt ? "" : `Priority ${job.priority}`);
      showProgress(bar, job);
      setText(percent, job.state === "completed" ? counted(job.outputCount, "file") : percentOf(job));
      setText(outlook, job.errors[0]?.message ?? outlookOf(job));
      setText(submitted, ago(job.submittedAt));
    },
  };
}
