// @ts-check
// The ways into the studio: pictures of the presets, and the list of operations.
import { api, isPassing } from "../api.js";
import { fill, h } from "../dom.js";
import { headline, loadCatalogue, titleOf } from "./catalogue.js";

const presetsInWelcome = 12;

/** @type {import("../router.js").Page} */
export async function galleryPage(root, { signal }) {
  const { presets, operations } = await loadCatalogue(signal);
  const makers = operations.filter((operation) => operation.input !== "required");
  const changers = operations.filter((operation) => operation.input === "required");
  fill(root,
    h("div", { class: "gallery-head" },
      h("h1", {}, "Studio"),
      h("p", { class: "muted" }, "Start from a preset or an operation, adjust it, and send it to the farm at any size.")),
    h("section", { class: "shelf" }, h("h2", {}, "Presets"), presetGrid(presets)),
    operationShelf("Operations that make an image", makers),
    operationShelf("Operations that change one", changers));
}

/**
 * What a farm with no jobs shows in place of their list. It has the page's heading. Make it once for a visit.
 * @param {AbortSignal} signal
 */
export function welcome(signal) {
  const pictures = h("div");
  api("/api/presets", { signal }).then(
    (presets) => fill(pictures, presetGrid(richest(presets))),
    (fault) => isPassing(fault) || fill(pictures, h("p", { class: "notice failed" }, fault.message)));
  return h("section", { class: "welcome" },
    h("div", { class: "gallery-head" },
      h("h1", {}, "No jobs yet"),
      h("p", { class: "muted" }, "Pick a texture to begin with, or send a job from a terminal.")),
    h("div", { class: "row" },
      h("a", { class: "button primary", href: "/studio" }, "Open the studio"),
      h("code", {}, `renderfarm submit wood --size 4096 --farm ${location.origin}`)),
    pictures);
}

/** @param {import("./catalogue.js").Preset[]} presets Those with the most steps show the most. */
function richest(presets) {
  return presets.toSorted((a, b) => b.job.steps.length - a.job.steps.length).slice(0, presetsInWelcome);
}

/** @param {import("./catalogue.js").Preset[]} presets */
function presetGrid(presets) {
  return h("div", { class: "presets" }, presets.map(({ name, summary, picture }) =>
    h("a", { class: "preset", href: `/studio/${name}` },
      h("span", { class: "preset-picture" }, picture && h("img", { src: picture, alt: "", loading: "lazy" })),
      h("strong", {}, titleOf(name)),
      h("span", { class: "muted" }, headline(summary)))));
}

/**
 * @param {string} title
 * @param {import("./catalogue.js").Operation[]} operations
 */
function operationShelf(title, operations) {
  return h("section", { class: "shelf" },
    h("h2", {}, title),
    h("div", { class: "operations" }, operations.map(({ name, summary }) =>
      h("a", { class: "operation card", href: `/studio/${name}` },
        h("strong", {}, titleOf(name)),
        h("span", { class: "muted" }, headline(summary))))));
}
