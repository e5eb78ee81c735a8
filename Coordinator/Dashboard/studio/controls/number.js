// @ts-check
import { assign, h } from "../../dom.js";
import { formsOf } from "../catalogue.js";

/** @import { Parameter } from "../catalogue.js" */
/** @import { Slot } from "../slot.js" */

/**
 * What was typed, as a job would hold it. Anything that is not plainly a number goes as text, for the farm to judge.
 * @param {string} text
 */
export function readValue(text) {
  const trimmed = text.trim();
  const number = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(trimmed) ? Number(trimmed) : NaN;
  return trimmed === "" ? undefined : Math.abs(number) <= Number.MAX_SAFE_INTEGER ? number : trimmed;
}

/**
 * @param {string} label
 * @param {Parameter} parameter
 * @param {Slot} slot
 */
export function numberBox(label, parameter, slot) {
  const box = h("input", {
    "aria-label": label,
    class: "number",
    value: slot.get(),
    placeholder: parameter.default ?? (parameter.required ? "" : "auto"),
    autocomplete: "off",
    oninput() {
      slot.set(readValue(box.value));
    },
  });
  return box;
}

/**
 * A slider over the values that are likely, beside a box that takes any.
 * @param {string} label
 * @param {Parameter} parameter
 * @param {Slot} slot
 */
export function numberControl(label, parameter, slot) {
  const box = numberBox(label, parameter, slot);
  const slider = h("input", { type: "range", "aria-label": `${label} slider` });
  let unit = "";
  follow();
  box.addEventListener("input", follow);
  slider.addEventListener("input", () => {
    box.value = slider.value + unit;
    paint();
    slot.set(readValue(box.value));
  });
  return h("div", { class: "slide" }, slider, box);

  function follow() {
    const shown = String(slot.get() ?? parameter.default ?? "");
    const value = Number.isFinite(parseFloat(shown)) ? parseFloat(shown) : 0;
    unit = shown.endsWith("%") ? "%" : "";
    assign(slider, likelyRange(parameter, value, unit));
    slider.value = String(value);
    paint();
  }

  function paint() {
    const [least, most] = [Number(slider.min), Number(slider.max)];
    slider.style.setProperty("--filled", `${(100 * (slider.valueAsNumber - least)) / (most - least)}%`);
  }
}

/**
 * A parameter's limits are often a million times too wide to slide over, so this goes by its present value and default.
 * @param {Parameter} parameter
 * @param {number} value
 * @param {string} unit
 */
function likelyRange(parameter, value, unit) {
  const { plain, takesPercent } = formsOf(parameter.schema);
  const { minimum = -Infinity, maximum = Infinity } = plain;
  const isWhole = plain.type === "integer";
  const usual = Math.max(Math.abs(value), String(parameter.default).endsWith("%") === (unit === "%")
    ? Math.abs(parseFloat(parameter.default)) || 0
    : 0);
  const reach = /degrees/.test(parameter.summary) ? Math.max(360, usual)
    : unit === "%" && usual >= 25 ? Math.max(100, usual)
    : usual > 0 ? roundUp(Math.max(3 * usual, isWhole ? 8 : 0))
    : takesPercent ? 32
    : isWhole ? 50
    : minimum < 0 ? 2 : 1;

  // A percentage meets the limits only once it is in pixels.
  const [least, most] = unit === "%" ? [minimum < 0 ? -Infinity : 0, Infinity] : [minimum, maximum];
  const isNarrow = most - least <= Math.max(3 * reach, 1) && usual >= (most - least) / 200;
  const max = isNarrow ? most : Math.min(most, Math.max(reach, least + 1e-9, 2 * least));
  const step = isWhole ? 1 : 10 ** Math.floor(Math.log10(max / 100));
  const lowest = isNarrow ? least : Math.max(least, -reach);
  const min = Number((Math.ceil(lowest / step - 1e-9) * step).toPrecision(12));
  return { min: unit === "%" && minimum > 0 ? step : min, max, step };
}

/** @param {number} value To 1, 2 or 5 times a power of ten. */
function roundUp(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return Number((power * ([1, 2, 5].find((factor) => factor * power >= value) ?? 10)).toPrecision(12));
}
