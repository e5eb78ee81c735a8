// @ts-check
// The studio's page for one preset or operation. It holds the job, and joins the form, the previewer and the stage.
import { api, ApiError } from "../api.js";
import { fill, h } from "../dom.js";
import { icon } from "../icons.js";
import { navigate, setTitle } from "../router.js";
import { toast } from "../toast.js";
import { headline, loadCatalogue, titleOf } from "./catalogue.js";
import { copy } from "./clipboard.js";
import { commandLine } from "./command.js";
import { fileButton, tool } from "./controls/field.js";
import { findSource, loadDraft, saveDraft, withPhotograph } from "./draft.js";
import { jobSections } from "./form.js";
import { addFile, jobForm, latestFile, missingImages } from "./images.js";
import { Previewer } from "./previewer.js";
import { revealProblem, showProblems } from "./problems.js";
import { Stage } from "./stage.js";

/** @import { Catalogue, Job } from "./catalogue.js" */

const noFile = "no file has been picked for this";

/** @type {import("../router.js").Page} */
export async function editorPage(root, { parts: [name], signal }) {
  const catalogue = await loadCatalogue(signal);
  const source = findSource(catalogue, name);
  if (!source) {
    throw new ApiError(404, `There is no preset or operation called '${name}'.`);
  }

  setTitle(titleOf(name));
  new Editor(catalogue, source, signal).open(root);
}

class Editor {
  #catalogue;
  #source;
  #leaving;
  #job;
  #stage;
  #previewer;
  #form = h("div", { class: "sections" });
  #hint = h("p", { class: "hint muted", "aria-hidden": true });

  /** @type {string | null} Kept until the job changes, so that pressing twice, or again after a fault, starts one job. */
  #submission = null;

  /**
   * @param {Catalogue} catalogue
   * @param {import("./draft.js").Source} source
   * @param {AbortSignal} leaving
   */
  constructor(catalogue, source, leaving) {
    this.#catalogue = catalogue;
    this.#source = source;
    this.#leaving = leaving;
    this.#job = loadDraft(source);
    this.#stage = new Stage(() => this.#previewer.refresh(), leaving);
    this.#previewer = new Previewer({
      form: (side) => this.#jobForm(side),
      view: () => this.#stage.view,
      working: (work) => this.#stage.working(work),
      refuse: (fault) => this.#refuse(fault),
      show: (preview) => {
        showProblems(this.#form, []);
        return this.#stage.show(preview);
      },
    }, leaving);
  }

  /** @param {HTMLElement} root */
  open(root) {
    const { name, summary, start } = this.#source;
    const submit = h("button", { type: "button", class: "primary", onclick: () => this.#submit() }, "Submit job");
    root.className = "studio";
    fill(root, this.#stage.element, h("section", { class: "panel", "aria-label": "The job" },
      h("div", { class: "panel-head" },
        h("a", { class: "button tool", href: "/studio", "aria-label": "All presets and operations" }, icon("back")),
        h("div", {}, h("h1", {}, titleOf(name)), h("p", { class: "muted" }, headline(summary))),
        tool("Start again", "retry", () => this.#rebuild(this.#withLatestFile(start)))),
      this.#form,
      this.#hint,
      h("div", { class: "actions" },
        submit,
        this.#copyButton("JSON", () => `${JSON.stringify(this.#job, null, 2)}\n`),
        this.#copyButton("command", () => commandLine(this.#source, this.#job)))));

    for (const event of ["focusin", "pointerover"]) {
      this.#form.addEventListener(event, ({ target }) => {
        this.#hint.textContent = /** @type {Element} */ (target).closest("[data-hint]")?.getAttribute("data-hint") ?? "";
      });
    }

    this.#takeDrops(root);
    this.#rebuild(this.#withLatestFile(this.#job));
  }

  /**
   * @param {string} what
   * @param {() => string} text
   */
  #copyButton(what, text) {
    return h("button", { type: "button", onclick: () => copy(what, text()) }, `Copy ${what}`);
  }

  /** @param {Job} job */
  #change(job) {
    this.#job = job;
    this.#submission = null;
    saveDraft(this.#source, job);
    this.#previewer.refresh();
  }

  /**
   * @param {Job} job
   * @param {string} [focus] A selector, since whatever had the focus is replaced.
   */
  #rebuild(job, focus) {
    const folds = () => [...this.#form.querySelectorAll("details")].filter((fold) => fold.dataset.name);
    const wasOpen = new Map(folds().map((fold) => [fold.dataset.name, fold.open]));
    this.#stage.listSteps(job.steps);
    this.#change(job);
    fill(this.#form, jobSections({
      catalogue: this.#catalogue,
      source: this.#source,
      job: { path: "$", get: () => this.#job, set: (changed) => this.#change(changed) },
      rebuild: (changed, next) => this.#rebuild(changed, next),
      preview: () => this.#stage.preview,
    }));
    for (const fold of folds()) {
      fold.open ||= wasOpen.get(fold.dataset.name) ?? wasOpen.size > 0;
    }

    const takesPhotograph = withPhotograph(this.#catalogue, job, "") !== null;
    fill(this.#stage.tools, takesPhotograph && fileButton({ class: "small" }, "Photograph", (file) => this.#use(file)));
    /** @type {HTMLElement | null} */ (focus ? this.#form.querySelector(focus) : null)?.focus();
  }

  /** @param {Job} job One that lacks its photograph takes the last that was picked. */
  #withLatestFile(job) {
    const path = missingImages(this.#catalogue, job).length > 0 ? latestFile() : undefined;
    return (path && withPhotograph(this.#catalogue, job, path)) || job;
  }

  /** @param {File} file */
  #use(file) {
    const job = withPhotograph(this.#catalogue, this.#job, addFile(file));
    if (job) {
      this.#rebuild(job);
      this.#stage.tools.querySelector("button")?.focus();
    } else {
      toast("No step of this job reads a photograph. Try Halftone, Line drawing or Low poly.", "failed");
    }
  }

  /** @param {HTMLElement} root */
  #takeDrops(root) {
    root.addEventListener("dragover", (event) => {
      if (event.dataTransfer?.types.includes("Files")) {
        event.preventDefault();
        root.classList.add("is-dropping");
      }
    });
    root.addEventListener("dragleave", () => root.classList.remove("is-dropping"));
    root.addEventListener("drop", (event) => {
      root.classList.remove("is-dropping");
      const file = event.dataTransfer?.files[0];
      if (file) {
        event.preventDefault();
        this.#use(file);
      }
    });
  }

  /** @param {number} [side] */
  async #jobForm(side) {
    const errors = missingImages(this.#catalogue, this.#job).map((path) => ({ path, message: noFile }));
    if (errors.length > 0) {
      throw new ApiError(400, noFile, errors);
    }
    return jobForm(this.#catalogue, this.#job, side);
  }

  /** @param {ApiError} fault */
  #refuse({ message, errors }) {
    const unplaced = showProblems(this.#form, errors);
    if (message === noFile) {
      this.#stage.say(
        h("h2", {}, "This job starts from a photograph"),
        h("p", { class: "muted" }, "Drop one here. PNG, JPEG, TIFF, WebP, GIF and BMP all work."),
        fileButton({ class: "primary" }, "Pick a photograph", (file) => this.#use(file)));
    } else if (unplaced.length < errors.length) {
      const onclick = () => revealProblem(this.#form, true);
      const count = errors.length - unplaced.length;
      this.#stage.say(
        h("p", {}, count === 1 ? "A value needs correcting." : `${count} values need correcting.`),
        ...unplaced.map((error) => h("p", {}, `${error.path}: ${error.message}`)),
        h("button", { type: "button", class: "small", onclick }, "Show me"));
    } else {
      this.#stage.say(h("h2", {}, "No preview"), h("p", {}, errors[0]?.message ?? message));
    }
  }

  async #submit() {
    this.#submission ??= crypto.getRandomValues(new Uint32Array(4)).join("-");
    const headers = { "Idempotency-Key": this.#submission };
    const button = this.#form.parentElement?.querySelector(".actions .primary");
    button?.replaceChildren(h("span", { class: "spinner" }), "Submit job");
    try {
      const job = await api("/api/jobs", { method: "POST", body: await this.#jobForm(), headers });
      return this.#leaving.aborted ? toast("The job was submitted.") : navigate(`/jobs/${job.id}`);
    } catch (fault) {
      if (fault instanceof ApiError && fault.errors.length > 0) {
        this.#refuse(fault);
        revealProblem(this.#form, true);
      } else {
        toast(`The job was not submitted. ${fault instanceof Error ? fault.message : fault}`, "failed");
      }
    } finally {
      button?.replaceChildren("Submit job");
    }
  }
}
