// @ts-check
import { h } from "../dom.js";
import { icon } from "../icons.js";
import { routeOf } from "./status.js";

const refreshMilliseconds = 1500;

/**
 * A job's thumbnail, which fills in as the job runs, over an icon for a job that has none.
 * @returns {import("../live.js").View<import("./status.js").Job>}
 */
export function thumbnail() {
  const element = h("span", { class: "thumbnail" }, icon("image"));
  const picture = h("img", {
    alt: "",
    loading: "lazy",
    onload: () => element.classList.add("is-loaded"),
    onerror: () => element.classList.remove("is-loaded"),
  });
  element.append(picture);

  let shownState = "";
  let askedAt = 0;
  return {
    element,
    update(job) {
      const hasPixels = job.tasksDone > 0 || job.outputCount > 0;
      const isDue = job.state === "running" && picture.complete && Date.now() - askedAt > refreshMilliseconds;
      if (hasPixels && (job.state !== shownState || isDue)) {
        [shownState, askedAt] = [job.state, Date.now()];
        picture.src = `${routeOf(job.id)}/thumbnail?at=${job.state}.${job.tasksDone}`;
      }
    },
  };
}
