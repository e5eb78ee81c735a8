// @ts-check
import { h } from "./dom.js";
import { setShown, setText } from "./live.js";

/**
 * Walks a list whose pages each name only the next.
 * @param {string} name What is paged.
 * @param {[string, string]} labels Of the buttons that go back and on.
 * @param {() => unknown} turned
 */
export function pager(name, labels, turned) {
  /** @type {number[]} The cursors of the pages up to this one. */
  let trail = [];
  /** @type {number | null} */
  let next = null;

  // A disabled button would drop the focus on the first and last pages.
  const back = h("button", { class: "small", onclick: () => trail.length > 0 && turnTo(trail.slice(0, -1)) }, labels[0]);
  const on = h("button", { class: "small", onclick: () => next !== null && turnTo([...trail, next]) }, labels[1]);
  const place = h("span", { class: "muted number" });
  const element = h("nav", { class: "pager", "aria-label": `Pages of ${name}`, hidden: true }, back, place, on);

  /** @param {number[]} cursors */
  function turnTo(cursors) {
    trail = cursors;
    next = null;
    turned();
  }

  return {
    element,
    /** The query's part for the page that is shown. */
    cursor: () => (trail.length > 0 ? `&cursor=${trail.at(-1)}` : ""),
    rewind: () => turnTo([]),
    /** @param {number | null} cursor The next page's. */
    update(cursor) {
      next = cursor;
      back.ariaDisabled = String(trail.length === 0);
      on.ariaDisabled = String(next === null);
      setText(place, `Page ${trail.length + 1}`);
      setShown(element, trail.length > 0 || next !== null);
    },
  };
}
