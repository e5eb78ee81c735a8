// @ts-check
// Draws a job's tiles or frames, each in the colour of its worker: one path a colour, however many there are.
import { assign, fill, h, svg } from "../dom.js";
import { count } from "../figures.js";
import { liveList, setShown, setText } from "../live.js";

/**
 * @typedef {object} ProgressMap
 * @property {string} unit
 * @property {string | null} operation
 * @property {string | null} kind
 * @property {number} count
 * @property {number | null} columns
 * @property {number | null} tileWidth
 * @property {number | null} tileHeight
 * @property {number} round
 * @property {number} doneCount
 * @property {number[]} done
 * @property {number[]} cells
 */

/** @typedef {{ job: import("./status.js").Job, activity: import("./activity.js").Activity }} Latest */

/** The drawing's longer side, which is about its size in pixels. */
const side = 400;
const colors = 8;

/** @param {number} worker A place in the job's workers, or -1. */
export function colorOf(worker) {
  return worker < 0 ? "by-nobody" : `by-${worker % colors}`;
}

/** @returns {import("../live.js").View<Latest> & { stages: HTMLElement }} The map, and the choice of its stage. */
export function progressMaps() {
  /** @type {Latest} */
  let latest;
  /** @type {number | undefined} Until one is chosen, the map follows the work. */
  let chosen;
  const drawing = svg("svg", { class: "map", role: "img" });
  const caption = h("figcaption", { class: "detail number" });
  const choices = h("div", { class: "stages", role: "group", "aria-label": "Stage on the map" });
  const element = h("figure", { class: "stack" }, drawing, caption);
  const showChoices = liveList(choices, (/** @type {[number, ProgressMap]} */ [place]) => String(place), ([place, map]) => {
    const bar = h("progress", { "aria-hidden": true });
    const button = h("button", { onclick: () => choose(place) },
      h("span", { class: "truncate" }, map.operation, " ", h("span", { class: "tally" }, map.kind)), bar);
    return {
      element: button,
      update([, { doneCount, count: total }]) {
        button.ariaPressed = String(place === shownPlace());
        bar.className = doneCount === total ? "completed" : latest.job.state;
        bar.value = doneCount / total;
      },
    };
  });

  /** @param {number} place */
  function choose(place) {
    chosen = place;
    draw();
  }

  function shownPlace() {
    const { maps } = latest.activity;
    const finest = Math.max(...maps.map((map) => map.count));
    const candidates = [
      maps.findIndex((map) => map.doneCount > 0 && map.doneCount < map.count),
      maps.findIndex((map) => map.doneCount === 0),
      maps.findLastIndex((map) => map.count === finest),
    ];
    return chosen ?? candidates.find((place) => place >= 0) ?? 0;
  }

  function draw() {
    const { job, activity: { maps } } = latest;
    const map = maps[shownPlace()];
    showChoices([...maps.entries()]);
    setShown(choices, maps.length > 1);
    setShown(element, map !== undefined);
    if (map) {
      const layout = map.unit === "frames" ? filmLayout(map) : tileLayout(map, job.width / job.height);
      const round = map.round > 0 ? `, in round ${count(map.round)}` : "";
      const stage = map.operation ? ` of ${map.operation}${round}` : "";
      setText(caption, `${count(map.doneCount)} of ${count(map.count)} ${map.count === 1 ? "tile" : map.unit}${stage}`);
      assign(drawing, { viewBox: `0 0 ${layout.width} ${layout.height}`, "aria-label": `A map of the ${map.unit}` });
      fill(drawing, paths(map, layout));
    }
  }

  return {
    element,
    stages: choices,
    update(news) {
      latest = news;
      draw();
    },
  };
}

/** @typedef {{ width: number, height: number, columns: number, across: number, down: number }} Layout */

/**
 * @param {ProgressMap} map
 * @param {number} aspect
 * @returns {Layout}
 */
function tileLayout(map, aspect) {
  // A sliver of an image is drawn thicker than it is.
  const [width, height] = [aspect, 1 / aspect].map((share) => side * Math.min(1, Math.max(0.125, share)));
  const [across, down] = [width * (map.tileWidth ?? 1), height * (map.tileHeight ?? 1)];
  return { width, height, columns: map.columns ?? 1, across, down };
}

/**
 * @param {ProgressMap} map
 * @returns {Layout}
 */
function filmLayout({ cells }) {
  const columns = Math.max(10, 5 * Math.ceil(Math.sqrt(1.5 * cells.length) / 5));
  const across = side / columns;
  return { width: side, height: across * Math.ceil(cells.length / columns), columns, across, down: across };
}

/**
 * @param {ProgressMap} map
 * @param {Layout} layout
 */
function paths(map, layout) {
  const shape = map.unit === "tiles" && map.count > map.cells.length ? rowsOfTiles : partOfCell;

  /** @type {Map<string, string>} */
  const outlines = new Map([["undone", spansOf(map, [0, map.count]).map((span) => shape(span, layout)).join("")]]);
  for (const span of spansOf(map, map.done)) {
    const color = colorOf(map.cells[span.cell]);
    outlines.set(color, (outlines.get(color) ?? "") + shape(span, layout));
  }

  const rendering = shape === rowsOfTiles ? "crispEdges" : null;
  if (shape === rowsOfTiles && Math.min(layout.across, layout.down) >= 4) {
    outlines.set("seams", seams(layout));
  }

  return [...outlines].map(([name, d]) => svg("path", { class: name, d, "shape-rendering": rendering }));
}

/** @param {Layout} layout */
function seams({ width, height, across, down }) {
  /** @type {(length: number, step: number) => number[]} */
  const edges = (length, step) => Array.from({ length: Math.ceil(length / step) }, (_, index) => index * step);
  const lines = [...edges(width, across).map((x) => `M${x} 0v${height}`), ...edges(height, down).map((y) => `M0 ${y}h${width}`)];
  return lines.join("");
}

/** @typedef {{ from: number, to: number, cell: number, cellFrom: number, cellTo: number }} Span */

/**
 * Cuts runs where one cell ends and the next begins.
 * @param {ProgressMap} map
 * @param {number[]} edges
 */
function spansOf({ count: total, cells }, edges) {
  /** @type {Span[]} */
  const spans = [];
  for (let index = 0; index < edges.length; index += 2) {
    for (let from = edges[index]; from < edges[index + 1];) {
      const cell = Math.floor((from * cells.length) / total);
      const [cellFrom, cellTo] = [cell, cell + 1].map((edge) => Math.ceil((edge * total) / cells.length));
      const to = Math.min(edges[index + 1], Math.max(cellTo, from + 1));
      spans.push({ from, to, cell, cellFrom, cellTo });
      from = to;
    }
  }
  return spans;
}

/**
 * A cell of its own for each tile or frame, or for each run of frames, which then fills from its left.
 * @param {Span} span
 * @param {Layout} layout
 */
function partOfCell({ from, to, cell, cellFrom, cellTo }, { width, height, columns, across, down }) {
  const gap = Math.min(3, Math.min(across, down) / 8);
  const [x, y] = [(cell % columns) * across, Math.floor(cell / columns) * down];
  const share = (Math.min(across, width - x) - gap) / (cellTo - cellFrom);
  return box(x + gap / 2 + (from - cellFrom) * share, y + gap / 2, (to - from) * share, Math.min(down, height - y) - gap);
}

/**
 * Tiles too small to tell apart: the end of one row, some whole rows, and the start of another.
 * @param {Span} span
 * @param {Layout} layout
 */
function rowsOfTiles({ from, to }, { columns, across, down }) {
  let outline = "";
  while (from < to) {
    const column = from % columns;
    const rows = column === 0 ? Math.max(1, Math.floor((to - from) / columns)) : 1;
    const length = Math.min(to - from, columns - column);
    outline += box(column * across, Math.floor(from / columns) * down, length * across, rows * down);
    from += rows * length;
  }
  return outline;
}

/** @param {...number} sides The left, top, width and height. */
function box(...sides) {
  const [x, y, width, height] = sides.map((length) => Math.max(0, length).toFixed(3));
  return `M${x} ${y}h${width}v${height}h-${width}z`;
}
