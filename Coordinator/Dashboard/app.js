// @ts-check
import { api, connection, poll } from "./api.js";
import { byId, fill, h } from "./dom.js";
import { jobsPage } from "./jobs/list.js";
import { fetched, startRouter } from "./router.js";
import { toast } from "./toast.js";

connection.addEventListener("offline", () => {
  fill(byId("offline"), h("span", { class: "spinner" }), "The coordinator cannot be reached. Reconnecting…");
});
connection.addEventListener("online", () => fill(byId("offline")));

byId("sign-out").addEventListener("click", () => {
  api("/api/session", { method: "DELETE" }).then(() => location.reload(), (fault) => toast(fault.message, "failed"));
});

// Only the first page's code is loaded up front.
/** @typedef {import("./router.js").Page} Page */
/** @type {Page} */
const galleryPage = async (root, visit) => (await fetched(import("./studio/gallery.js"))).galleryPage(root, visit);
/** @type {Page} */
const editorPage = async (root, visit) => (await fetched(import("./studio/editor.js"))).editorPage(root, visit);
/** @type {Page} */
const jobPage = async (root, visit) => (await fetched(import("./jobs/job.js"))).jobPage(root, visit);
/** @type {Page} */
const workersPage = async (root, visit) => (await fetched(import("./workers/list.js"))).workersPage(root, visit);

// DashboardFiles.cs lists the same addresses.
startRouter([
  { path: /^\/studio\/?$/, title: "Studio", section: "/studio", page: galleryPage },
  { path: /^\/studio\/([^/]+)\/?$/, title: "Studio", section: "/studio", page: editorPage },
  { path: /^\/(?:jobs\/?)?$/, title: "Jobs", section: "/", page: jobsPage },
  { path: /^\/jobs\/([^/]+)\/?$/, title: "Job", section: "/", page: jobPage },
  { path: /^\/workers\/?$/, title: "Workers", section: "/workers", page: workersPage },
]);

// Also how a page that asks for nothing learns that the coordinator has gone, or that the session has ended.
void poll(async () => {
  byId("sign-out").hidden = !(await api("/api/session")).needsToken;
}, 5000, new AbortController().signal);
