// @ts-check
// Numbers and times as people read them.

const whole = new Intl.NumberFormat("en");
const rough = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });

/** @type {Intl.DateTimeFormat | undefined} Slow to make, and the list of jobs has no use for it. */
let calendar;

/** @param {number} value */
export function count(value) {
  return whole.format(value);
}

/**
 * @param {number} value
 * @param {string} noun In the singular.
 */
export function counted(value, noun) {
  return `${count(value)} ${noun}${value === 1 ? "" : "s"}`;
}

/** @param {number} value */
export function bytes(value) {
  return scaled(value, 1024, ["B", "KiB", "MiB", "GiB", "TiB", "PiB"]);
}

/** @param {number} pixelsPerSecond */
export function pixelRate(pixelsPerSecond) {
  return scaled(pixelsPerSecond / 1e6, 1000, ["Mpx/s", "Gpx/s", "Tpx/s"]);
}

/** @param {number} tasksPerSecond */
export function taskRate(tasksPerSecond) {
  return `${rough.format(tasksPerSecond)} tasks/s`;
}

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds < 9.95) {
    return seconds < 0.9995 ? `${Math.round(1000 * Math.max(0, seconds))} ms` : `${seconds.toFixed(1)} s`;
  }

  const total = Math.round(seconds);
  const [days, hours, minutes] = [total / 86400, (total / 3600) % 24, (total / 60) % 60].map(Math.floor);
  return days > 0 ? `${count(days)} d ${hours} h`
    : hours > 0 ? `${hours} h ${minutes} min`
    : minutes > 0 ? `${minutes} min ${total % 60} s` : `${total} s`;
}

/**
 * In its largest unit only, for an estimate or a glance.
 * @param {number} seconds
 */
export function roughly(seconds) {
  return seconds < 59.5 ? `${Math.max(1, Math.round(seconds))} s`
    : seconds < 90 * 60 ? `${Math.round(seconds / 60)} min`
    : seconds < 48 * 3600 ? `${Math.round(seconds / 3600)} h` : `${count(Math.round(seconds / 86400))} days`;
}

/** @param {string} time */
export function ago(time) {
  const seconds = (Date.now() - Date.parse(time)) / 1000;
  return seconds < 5 ? "just now" : `${roughly(seconds)} ago`;
}

/** @param {string} time */
export function moment(time) {
  calendar ??= new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "medium" });
  return calendar.format(Date.parse(time));
}

/**
 * @param {number} value
 * @param {number} step
 * @param {string[]} units
 * @returns {string}
 */
function scaled(value, step, [unit, ...larger]) {
  return value >= 1000 && larger.length > 0 ? scaled(value / step, step, larger) : `${rough.format(value)} ${unit}`;
}
