// @ts-check
// Updates a page in place. Nothing is rebuilt, so focus, a selection and a screen reader's position all stay.
import { byId } from "./dom.js";

/**
 * @template Item
 * @typedef {{ element: HTMLElement, update: (item: Item) => void }} View
 */

/**
 * @param {Element} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text) {
    element.textContent = text;
  }
}

/**
 * @param {HTMLElement} badge
 * @param {string} state
 */
export function setState(badge, state) {
  badge.className = `badge ${state}`;
  setText(badge, state.charAt(0).toUpperCase() + state.slice(1).replaceAll("-", " "));
}

/**
 * @param {HTMLElement} element
 * @param {boolean} isShown
 * @param {HTMLElement} [heir] Takes the focus, if that is in an element which goes.
 */
export function setShown(element, isShown, heir) {
  if (!isShown) {
    passFocusOn(element, heir);
  }
  element.hidden = !isShown;
}

/**
 * Keeps a parent's children in line with a list, with one view for each key.
 * @template Item
 * @param {HTMLElement} parent
 * @param {(item: Item) => string} keyOf
 * @param {(item: Item) => View<Item>} create
 * @returns {(items: Item[]) => void}
 */
export function liveList(parent, keyOf, create) {
  /** @type {Map<string, View<Item>>} */
  const views = new Map();
  return (items) => {
    const keys = new Set(items.map(keyOf));
    for (const [key, { element }] of views) {
      if (!keys.has(key)) {
        passFocusOn(element, (element.nextElementSibling ?? element.previousElementSibling)?.querySelector("a, button"));
        element.remove();
        views.delete(key);
      }
    }

    items.forEach((item, index) => {
      const view = views.get(keyOf(item)) ?? create(item);
      views.set(keyOf(item), view);
      view.update(item);
      if (parent.children[index] !== view.element) {
        parent.insertBefore(view.element, parent.children[index] ?? null);
      }
    });
  };
}

/**
 * Makes a refresh that shows an answer only if no later one has been asked for, so a slow answer cannot undo a click.
 * @template Answer
 * @param {() => Promise<Answer>} ask
 * @param {(answer: Answer) => void} show
 */
export function latestOnly(ask, show) {
  let asked = 0;
  return async () => {
    const turn = ++asked;
    const answer = await ask();
    if (turn === asked) {
      show(answer);
    }
  };
}

/**
 * @param {Element} leaving
 * @param {Element | null} [heir]
 */
function passFocusOn(leaving, heir) {
  if (leaving.contains(document.activeElement)) {
    (heir instanceof HTMLElement && !heir.hidden ? heir : byId("main")).focus({ preventScroll: true });
  }
}
