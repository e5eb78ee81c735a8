// @ts-check
// A job's finished files: one to look at, and all to download.
import { api, isPassing } from "../api.js";
import { h } from "../dom.js";
import { bytes, counted } from "../figures.js";
import { icon } from "../icons.js";
import { latestOnly, liveList, setShown, setText } from "../live.js";
import { pager } from "../pager.js";
import { report } from "../toast.js";
import { routeOf } from "./status.js";
import { thumbnail } from "./thumbnail.js";

/** @typedef {import("./status.js").Job} Job */
/** @typedef {import("./status.js").OutputFile} OutputFile */

const pageLength = 10;

/** A larger file is left to its thumbnail, since the page would wait for it. */
const mostBytesShown = 16 * 2 ** 20;
const mostPixelsShown = 2 ** 25;

/**
 * @param {string} id
 * @param {AbortSignal} signal
 * @returns {import("../live.js").View<Job>}
 */
export function fileList(id, signal) {
  const tally = h("span", { class: "muted number" });
  const all = h("a", { class: "button small", href: `${routeOf(id)}/outputs.zip`, download: true },
    icon("download"), "Download all as zip");
  const list = h("ul", { class: "files" });
  const none = h("p", { class: "muted" });
  const pages = pager("files", ["Previous", "Next"], () => load());
  const show = liveList(list, (/** @type {OutputFile} */ file) => file.path, (file) => fileRow(id, file));

  /** The job's count of files when the page was last asked for, and whether more would change it. */
  let [knownCount, isLastPage] = [0, true];
  const refresh = latestOnly(() => api(`${routeOf(id)}/outputs?limit=${pageLength}${pages.cursor()}`, { signal }), (page) => {
    show(page.outputs);
    pages.update(page.next);
    isLastPage = page.next === null;
  });

  function load() {
    refresh().catch((fault) => {
      [knownCount, isLastPage] = [-1, true];
      void (isPassing(fault) || report(fault));
    });
  }

  return {
    element: h("section", { class: "card listing" },
      h("header", {}, h("h2", {}, "Files"), tally, all), list, none, pages.element),
    update(job) {
      const hasFiles = job.outputCount > 0;
      setText(tally, hasFiles ? `${counted(job.outputCount, "file")}, ${bytes(job.outputBytes)}` : "");
      setText(none, job.finishedAt ? "No file was finished." : "Each file appears here once it is whole.");
      setShown(none, !hasFiles);
      setShown(all, hasFiles);
      if (isLastPage && job.outputCount !== knownCount) {
        knownCount = job.outputCount;
        load();
      }
    },
  };
}

/** @returns {import("../live.js").View<Job>} The thumbnail, until there is a file that a browser can show. */
export function outputPicture() {
  const small = thumbnail();
  const element = h("div", { class: "picture" }, small.element);
  const excuse = h("span", { class: "detail" });
  small.element.append(excuse);
  let isReplaced = false;
  return {
    element,
    update(job) {
      element.style.aspectRatio = String(Math.min(3, Math.max(0.75, job.width / job.height)));
      small.update(job);
      setText(excuse, job.finishedAt ? "There is no picture." : "The picture fills in as its file is written.");
      const whole = isReplaced ? null : wholePicture(job);
      if (whole) {
        isReplaced = true;
        whole.addEventListener(whole instanceof HTMLVideoElement ? "loadeddata" : "load", () => element.replaceChildren(whole));
      }
    },
  };
}

/** @param {Job} job */
function wholePicture({ id, outputs: [file], frameCount, width, height }) {
  if (!file || file.bytes > mostBytesShown || width * height > mostPixelsShown) {
    return null;
  }

  // One frame of many says less than the thumbnail, and a clip must not play for those who have asked for stillness.
  const isStill = frameCount === 1;
  const mayMove = !matchMedia("(prefers-reduced-motion: reduce)").matches;
  const src = addressOf(id, file);
  if (/\.(mp4|webm)$/i.test(file.path)) {
    const video = h("video", { src, controls: true, loop: true, autoplay: mayMove, playsinline: true, "aria-label": file.path });
    video.muted = true;
    return video;
  }

  const isShown = /\.(gif|apng)$/i.test(file.path) ? isStill || mayMove : isStill && /\.(png|jpe?g|webp|svg)$/i.test(file.path);
  return isShown ? h("img", { src, class: "checkers", alt: file.path }) : null;
}

/**
 * @param {string} id
 * @param {OutputFile} file
 */
function addressOf(id, file) {
  return `${routeOf(id)}/outputs/${file.path.split("/").map(encodeURIComponent).join("/")}`;
}

/**
 * @param {string} id
 * @param {OutputFile} file
 * @returns {import("../live.js").View<OutputFile>}
 */
function fileRow(id, file) {
  // A large Deep Zoom image lists its tiles as a folder, which only the zip holds.
  const name = file.path.endsWith("/")
    ? h("span", {}, file.path)
    : h("a", { href: addressOf(id, file), download: file.path.split("/").at(-1) }, icon("download"), file.path);
  return { element: h("li", {}, name, h("span", { class: "muted number" }, bytes(file.bytes))), update() {} };
}
