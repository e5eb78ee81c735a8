// @ts-check
// The picture, and the ways of looking at it.
import { assign, fill, h } from "../dom.js";
import { icon } from "../icons.js";
import { titleOf } from "./catalogue.js";

/** @import { Child } from "../dom.js" */
/** @import { Preview, View } from "./previewer.js" */

/** @type {Record<string, string>} */
const wrapNotes = { both: "tiles both ways", x: "tiles sideways only", y: "tiles vertically only", none: "does not tile" };

export class Stage {
  /** @type {View} */
  view = { step: undefined, frame: undefined, isPlaying: false, isFine: false };

  /** @type {Preview | undefined} */
  preview;

  #refresh;
  #copies = 1;
  #position = 0;

  /** Counts draws, so that a frame that decodes late does not cover a later one. */
  #draws = 0;
  #timer = 0;

  #canvas = h("canvas", { role: "img", "aria-label": "Preview", class: "checkers", hidden: true });
  #message = h("div", { class: "stage-message", role: "status" });
  #work = h("span", { class: "stage-work" });
  #facts = h("span", { class: "stage-facts muted number truncate" });

  /** @type {HTMLSelectElement} */
  #steps = h("select", { "aria-label": "Step to show", onchange: () => this.#look({ step: this.#chosenStep() }) });
  #play = h("button", { type: "button", class: "small play-button", onclick: () => this.#togglePlaying() });
  #scrubber = h("input", { type: "range", "aria-label": "Frame", min: 0, oninput: () => this.#scrub() });
  #frame = h("span", { class: "number muted" });
  #player = h("div", { class: "player", hidden: true }, this.#play, this.#scrubber, this.#frame);

  /**
   * @param {() => void} refresh Asks for a new preview.
   * @param {AbortSignal} leaving
   */
  constructor(refresh, leaving) {
    this.#refresh = refresh;
    leaving.addEventListener("abort", () => clearTimeout(this.#timer));
    const seams = toggle("2×2", "Four copies, to check the seams", (isOn) => {
      this.#copies = isOn ? 2 : 1;
      void this.#draw();
    });
    const fine = toggle("Fine", "Up to 2048 pixels, however long it takes", (isFine) => this.#look({ isFine }));
    seams.prepend(icon("tiles"));
    this.tools = h("div", { class: "stage-tools" });
    this.element = h("section", { class: "stage", "aria-label": "Preview and its tools" },
      h("div", { class: "stage-bar" }, seams, fine, this.#steps, this.tools),
      h("div", { class: "stage-view" }, this.#canvas, this.#message),
      h("div", { class: "stage-bar" }, this.#facts, this.#work, this.#player));
    this.#drawPlayer();
  }

  /** @param {import("./catalogue.js").Step[]} steps */
  listSteps(steps) {
    this.view.step = undefined;
    this.#steps.hidden = steps.length < 2;
    fill(this.#steps,
      h("option", {}, "Result"),
      steps.map((step, index) => h("option", {}, `${index + 1}. ${step.id ?? titleOf(step.op)}`)));
  }

  /** @param {string | null} work */
  working(work) {
    this.element.ariaBusy = String(work !== null);
    if (this.#work.textContent !== (work ?? "")) {
      fill(this.#work, work && [h("span", { class: "spinner" }), work]);
    }
  }

  /** @param {Preview} preview */
  async show(preview) {
    this.preview = preview;
    this.#position = Math.max(0, preview.frames.indexOf(this.view.frame ?? 0));
    await this.#draw();
    this.say();
    this.#advanceLater(performance.now());
  }

  /** @param {...Child} children Why the picture is missing or out of date. */
  say(...children) {
    fill(this.#message, children.length > 0 && h("div", { class: "card" }, children));
  }

  /** @param {Partial<View>} change */
  #look(change) {
    Object.assign(this.view, change);
    this.#refresh();
  }

  #chosenStep() {
    return this.#steps.selectedIndex > 0 ? this.#steps.selectedIndex - 1 : undefined;
  }

  #togglePlaying() {
    this.view.isPlaying = !this.view.isPlaying;
    this.#drawPlayer();
    this.#advanceLater(performance.now());
    if (this.preview?.frames.length === 1) {
      this.#refresh();
    }
  }

  #scrub() {
    this.view.isPlaying = false;
    clearTimeout(this.#timer);
    this.#position = this.#scrubber.valueAsNumber;
    this.view.frame = this.preview?.frames[this.#position];
    void this.#draw();
  }

  /** @param {number} last When the frame that shows was due. */
  #advanceLater(last) {
    clearTimeout(this.#timer);
    const { frames = [], fps = 1 } = this.preview ?? {};
    const due = Math.max(last + 1000 / fps, performance.now());
    if (this.view.isPlaying && frames.length > 1) {
      this.#timer = setTimeout(async () => {
        const timer = this.#timer;
        this.#position = (this.#position + 1) % frames.length;
        await this.#draw();
        return timer === this.#timer && this.element.isConnected && this.#advanceLater(due);
      }, due - performance.now());
    } else if (frames.length > 1) {
      // Changes made while paused are shown at this frame.
      this.view.frame = frames[this.#position];
    }
  }

  async #draw() {
    const [draw, preview] = [++this.#draws, this.preview];
    const picture = preview && (await createImageBitmap(preview.pictures[this.#position]));
    if (picture && draw === this.#draws) {
      const [width, height] = [picture.width * this.#copies, picture.height * this.#copies];
      assign(this.#canvas, { width, height, hidden: false });
      this.#canvas.style.setProperty("--aspect", String(width / height));
      this.#canvas.classList.toggle("is-small", preview.width === preview.fullWidth && Math.max(width, height) <= 256);
      for (let copy = 0; copy < this.#copies ** 2; copy++) {
        this.#canvas.getContext("2d")?.drawImage(picture, (copy % 2) * picture.width, (copy >> 1) * picture.height);
      }

      this.#facts.textContent = describe(preview);
      this.#drawPlayer();
    }
    picture?.close();
  }

  #drawPlayer() {
    const { frames = [], isAnimated = false } = this.preview ?? {};
    const label = this.view.isPlaying ? "Pause" : "Play";
    this.#player.hidden = !isAnimated;
    if (this.#play.textContent !== label) {
      fill(this.#play, icon(this.view.isPlaying ? "pause" : "play"), label);
    }

    assign(this.#scrubber, { max: frames.length - 1, disabled: frames.length < 2 });
    this.#scrubber.value = String(this.#position);
    this.#scrubber.style.setProperty("--filled", `${(100 * this.#position) / Math.max(1, frames.length - 1)}%`);
    this.#frame.textContent = String(frames[this.#position] ?? "");
  }
}

/** @param {Preview} preview */
function describe({ width, fullWidth, fullHeight, wrap, milliseconds }) {
  const percent = (100 * width) / fullWidth;
  const scale = width === fullWidth ? "every pixel" : `preview at ${Number(percent.toPrecision(2))}%`;
  const time = milliseconds < 1000 ? `${Math.round(milliseconds)} ms` : `${(milliseconds / 1000).toFixed(1)} s`;
  return `${fullWidth} × ${fullHeight} · ${wrapNotes[wrap]} · ${scale} in ${time}`;
}

/**
 * @param {string} text
 * @param {string} title
 * @param {(isOn: boolean) => void} changed
 */
function toggle(text, title, changed) {
  const button = h("button", { type: "button", class: "small toggle", title, "aria-pressed": false }, text);
  button.addEventListener("click", () => {
    button.ariaPressed = String(button.ariaPressed !== "true");
    changed(button.ariaPressed === "true");
  });
  return button;
}
