// @ts-check

/** @import { JobError } from "../api.js" */

/**
 * Puts each error beside the field that its JSON path lies in, and unfolds that field.
 * @param {HTMLElement} form
 * @param {JobError[]} errors
 * @returns {JobError[]} Those that belong to no field.
 */
export function showProblems(form, errors) {
  for (const shown of form.querySelectorAll(".problem:not(:empty)")) {
    shown.textContent = "";
  }

  for (const input of form.querySelectorAll("[aria-invalid]")) {
    input.removeAttribute("aria-invalid");
  }

  const places = [...form.querySelectorAll("[data-path]")];
  return errors.filter((error) => {
    // Fields come after those that hold them, so the last is the nearest.
    const place = places.findLast((each) => restOf(error.path, each) !== null);
    if (place) {
      const rest = restOf(error.path, place)?.replace(/^\./, "").replace(/^\[(\d+)\]/, (_, at) => `item ${Number(at) + 1}`);
      mark(place, `${rest} ${error.message}`.trim());
    }
    return !place;
  });
}

/**
 * Moves to the first field with an error.
 * @param {HTMLElement} form
 * @param {boolean} takesFocus
 */
export function revealProblem(form, takesFocus) {
  const place = form.querySelector(".problem:not(:empty)")?.parentElement;
  place?.scrollIntoView({ block: "nearest" });
  if (takesFocus) {
    /** @type {HTMLElement | null | undefined} */ (place?.querySelector("[aria-invalid], summary"))?.focus();
  }
}

/**
 * @param {string} path
 * @param {Element} place
 */
function restOf(path, place) {
  const own = place.getAttribute("data-path") ?? "";
  return path.startsWith(own) && /^($|[.[])/.test(path.slice(own.length)) ? path.slice(own.length) : null;
}

/**
 * @param {Element} place
 * @param {string} message
 */
function mark(place, message) {
  const problem = place.querySelector(":scope > .problem");
  problem?.append(`${problem.hasChildNodes() ? "\n" : ""}${message.charAt(0).toUpperCase()}${message.slice(1)}`);
  place.querySelector(":scope > .control :is([id], input:not([type]))")?.setAttribute("aria-invalid", "true");
  for (let fold = place.closest("details"); fold; fold = fold.parentElement?.closest("details") ?? null) {
    fold.open = true;
  }
}
