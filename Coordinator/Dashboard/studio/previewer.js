// @ts-check
// Keeps the picture in step with the job. One request is out at a time, so an older picture never follows a newer.
import { ApiError, delay, isPassing, request, whenOnline } from "../api.js";

/**
 * @typedef {object} Preview
 * @property {number} width
 * @property {number} height
 * @property {number} fullWidth What the job gives.
 * @property {number} fullHeight
 * @property {string} wrap
 * @property {boolean} isAnimated
 * @property {number} fps
 * @property {number[]} frames
 * @property {Blob[]} pictures One for each frame.
 * @property {number} milliseconds
 */

/**
 * @typedef {object} View What the user wants to see.
 * @property {number | undefined} step
 * @property {number | undefined} frame
 * @property {boolean} isPlaying
 * @property {boolean} isFine
 */

/**
 * @typedef {object} Subject
 * @property {(side: number) => Promise<FormData>} form
 * @property {() => View} view
 * @property {(work: string | null) => void} working Told what is being waited for, or that nothing is.
 * @property {(preview: Preview) => Promise<void>} show
 * @property {(fault: ApiError) => void} refuse
 */

const draftSide = 512;
const sharpSide = 1024;
const fineSide = 2048;

/** A draft is followed by a sharper picture after this pause, unless it took longer than the second figure. */
const restMilliseconds = 350;
const slowMilliseconds = 3000;
const retryMilliseconds = 3000;

export class Previewer {
  #subject;
  #leaving;
  #isStale = false;
  #isRunning = false;
  #out = new AbortController();

  /** Until then the request that is out may finish although it is stale, so that a dragged slider shows something. */
  #graceEnds = 0;
  #lastMilliseconds = 0;

  /**
   * @param {Subject} subject
   * @param {AbortSignal} leaving
   */
  constructor(subject, leaving) {
    this.#subject = subject;
    this.#leaving = leaving;
    leaving.addEventListener("abort", () => this.#out.abort());
  }

  /** The job or the view has changed. */
  refresh() {
    this.#isStale = true;
    this.#subject.working("Rendering");
    const out = this.#out;
    if (!this.#isRunning) {
      void this.#run();
    } else if (this.#graceEnds > performance.now()) {
      setTimeout(() => out.abort(), this.#graceEnds - performance.now());
    } else {
      out.abort();
    }
  }

  async #run() {
    this.#isRunning = true;
    while (this.#isStale && !this.#leaving.aborted) {
      this.#isStale = false;
      this.#out = new AbortController();
      await this.#render().catch((fault) => this.#recover(fault));
    }
    this.#isRunning = false;
  }

  async #render() {
    const { isPlaying, isFine } = this.#subject.view();
    this.#graceEnds = performance.now() + Math.min(Math.max(2 * this.#lastMilliseconds, 150), 400);
    const draft = await this.#fetch(draftSide, false).finally(() => (this.#graceEnds = 0));
    this.#lastMilliseconds = draft.milliseconds;
    await this.#subject.show(draft);
    if (this.#isStale) {
      return;
    }

    if (isPlaying && draft.isAnimated) {
      this.#subject.working("Rendering frames");
      await this.#subject.show(await this.#fetch(draftSide, true));
    } else if (draft.width < draft.fullWidth && (isFine || draft.milliseconds < slowMilliseconds)) {
      this.#subject.working(isFine ? "Sharpening" : null);
      await this.#rest(restMilliseconds);
      await this.#subject.show(await this.#fetch(isFine ? fineSide : sharpSide, false));
    }

    if (!this.#isStale) {
      this.#subject.working(null);
    }
  }

  /** @param {unknown} fault */
  async #recover(fault) {
    this.#graceEnds = 0;
    if (this.#isStale || this.#leaving.aborted) {
      return;
    }

    if (isPassing(fault)) {
      await whenOnline();
      this.#isStale = true;
      return;
    }

    this.#subject.working(null);
    this.#subject.refuse(fault instanceof ApiError ? fault : new ApiError(500, `The preview cannot be shown: ${fault}`));
    if (fault instanceof ApiError && fault.status === 503) {
      await this.#rest(retryMilliseconds);
      this.#isStale = true;
    }
  }

  /** @param {number} milliseconds Or until the next change. */
  #rest(milliseconds) {
    const changed = new Promise((resolve) => this.#out.signal.addEventListener("abort", resolve));
    return this.#out.signal.aborted || Promise.race([delay(milliseconds), changed]);
  }

  /**
   * @param {number} size
   * @param {boolean} animate
   * @returns {Promise<Preview>}
   */
  async #fetch(size, animate) {
    const { signal } = this.#out;
    signal.throwIfAborted();
    const { step, frame } = this.#subject.view();
    const query = Object.entries({ size, step, ...(animate ? { animate } : { frame }) })
      .flatMap(([name, value]) => (value === undefined ? [] : `${name}=${value}`));
    const body = await this.#subject.form(size);
    const started = performance.now();
    const response = await request(`/api/previews?${query.join("&")}`, { method: "POST", body, signal });
    const parts = await response.formData();
    const milliseconds = performance.now() - started;
    return { ...JSON.parse(String(parts.get("preview"))), pictures: parts.getAll("frame"), milliseconds };
  }
}
