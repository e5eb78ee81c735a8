// @ts-check
import { api, ApiError, isPassing, whenOnline } from "./api.js";
import { byId, fill, h } from "./dom.js";

/**
 * @typedef {object} Visit
 * @property {string[]} parts What the route's groups matched, decoded.
 * @property {URLSearchParams} query
 * @property {AbortSignal} signal Aborted when the user leaves the page.
 */

/**
 * Fills the element that it is given. A fault that it throws is shown in its place.
 * @typedef {(root: HTMLElement, visit: Visit) => void | Promise<void>} Page
 */

/** @typedef {{ path: RegExp, title: string, section: string, page: Page }} Route */

/** @type {Route[]} */
let routes = [];
let leaving = new AbortController();
let shownAddress = "";
let visits = 0;

/** @param {Route[]} table */
export function startRouter(table) {
  routes = table;
  addEventListener("popstate", () => location.pathname + location.search !== shownAddress && show());
  document.addEventListener("click", followLink);
  void show();
}

/** @param {string} address */
export function navigate(address) {
  history.pushState(null, "", address);
  scrollTo(0, 0);
  byId("main").focus({ preventScroll: true });
  void show();
}

/** @param {string} address Takes the place of the page's own, without showing the page again. */
export function replaceAddress(address) {
  history.replaceState(null, "", address);
  shownAddress = address;
}

/**
 * Waits for a module that was not loaded up front. If the coordinator has been away or upgraded since then, only a
 * reload can get it: a browser does not try a module twice.
 * @template Module
 * @param {Promise<Module>} loading
 * @returns {Promise<Module>}
 */
export function fetched(loading) {
  return loading.catch(async (fault) => {
    await api("/api/session");
    if (visits === 1) {
      throw fault;
    }

    location.reload();
    return new Promise(() => {});
  });
}

/** @param {string} title */
export function setTitle(title) {
  document.title = `${title} · RenderFarm`;
}

/** @param {MouseEvent} event */
function followLink(event) {
  const link = event.target instanceof Element ? event.target.closest("a") : null;
  const isPlain = !(event.defaultPrevented || event.metaKey || event.ctrlKey || event.shiftKey || event.altKey);
  if (link && isPlain && link.origin === location.origin && !link.hash && !link.target
    && routes.some((route) => route.path.test(link.pathname))) {
    event.preventDefault();
    navigate(link.pathname + link.search);
  }
}

async function show() {
  visits++;
  leaving.abort();
  leaving = new AbortController();
  shownAddress = location.pathname + location.search;
  const { signal } = leaving;
  const route = routes.find((known) => known.path.test(location.pathname));
  for (const link of document.querySelectorAll(".masthead nav a")) {
    link.ariaCurrent = link.getAttribute("href") === route?.section ? "page" : null;
  }

  // Each visit has an element of its own, so a page that answers late cannot draw over the next.
  const root = h("div", { class: "page" });
  fill(byId("main"), root);
  try {
    if (!route) {
      throw new ApiError(404, "There is no page at this address.");
    }

    setTitle(route.title);
    const parts = (route.path.exec(location.pathname) ?? []).slice(1).map(decodeURIComponent);
    await route.page(root, { parts, query: new URLSearchParams(location.search), signal });
  } catch (fault) {
    if (isPassing(fault)) {
      await whenOnline();
      void (signal.aborted || show());
    } else {
      fill(root, failure(fault));
    }
  }
}

/** @param {unknown} fault */
function failure(fault) {
  if (!(fault instanceof ApiError)) {
    reportError(fault);
  }

  return h("div", { class: "empty" },
    h("h1", {}, fault instanceof ApiError && fault.status === 404 ? "Not found" : "This page cannot be shown"),
    h("p", {}, fault instanceof Error ? fault.message : String(fault)),
    h("a", { class: "button", href: "/" }, "Back to the jobs"));
}
