// @ts-check
// Every request to the coordinator goes through here, so that signing in and losing the connection are handled once.

/** @typedef {{ path: string, message: string }} JobError */

/**
 * @typedef {object} RequestOptions
 * @property {string} [method]
 * @property {unknown} [json] A body to send as JSON.
 * @property {BodyInit} [body]
 * @property {Record<string, string>} [headers]
 * @property {AbortSignal} [signal]
 */

const probeMilliseconds = 1000;

/** A refusal by the coordinator, or with status 0 no answer at all. */
export class ApiError extends Error {
  /**
   * @param {number} status
   * @param {string} message
   * @param {JobError[]} [errors]
   */
  constructor(status, message, errors = []) {
    super(message);
    this.status = status;
    this.errors = errors;
  }
}

/** Fires "offline" when the coordinator stops answering, and "online" when it is back. */
export const connection = new EventTarget();

let isOnline = true;

/**
 * @param {string} path
 * @param {RequestOptions} [options]
 * @returns {Promise<Response>} A successful answer. Any other throws an ApiError.
 */
export async function request(path, { json, ...options } = {}) {
  if (json !== undefined) {
    options.body = JSON.stringify(json);
    options.headers = { ...options.headers, "Content-Type": "application/json" };
  }

  const response = await fetch(path, options).catch((fault) => {
    throw options.signal?.aborted ? fault : lostConnection();
  });
  if (response.ok) {
    return response;
  }

  if (response.status === 401) {
    // The coordinator answers the reload with the sign-in page, at this same address.
    location.reload();
    return new Promise(() => {});
  }

  const problem = await response.json().catch(() => null);
  if (problem === null && response.status >= 502) {
    // A proxy's answer, with no coordinator behind it.
    throw lostConnection();
  }

  const message = problem?.detail ?? problem?.title ?? `The coordinator answered ${response.status}.`;
  throw new ApiError(response.status, message, Array.isArray(problem?.errors) ? problem.errors : []);
}

/**
 * @param {string} path
 * @param {RequestOptions} [options]
 * @returns {Promise<any>} The answer's JSON, or null where it has no body.
 */
export async function api(path, options) {
  const response = await request(path, options);
  const text = await response.text().catch((fault) => {
    throw options?.signal?.aborted ? fault : lostConnection();
  });
  return text === "" ? null : JSON.parse(text);
}

/**
 * Whether a fault needs no message: the page has moved on, or the banner already says that the farm is out of reach.
 * @param {unknown} fault
 */
export function isPassing(fault) {
  return fault instanceof ApiError ? fault.status === 0 : fault instanceof DOMException && fault.name === "AbortError";
}

/** @returns {Promise<void>} Settled once the coordinator answers, which may be now. */
export function whenOnline() {
  return new Promise((resolve) => {
    if (isOnline) {
      resolve();
    } else {
      connection.addEventListener("online", () => resolve(), { once: true });
    }
  });
}

/** @param {number} milliseconds */
export function delay(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/**
 * Runs a refresh now, and again after each pause, until the signal. It rests while the tab is hidden or the coordinator
 * is away, and outlasts the coordinator's own faults once it has shown something. Any other fault ends it, and is thrown.
 * @param {() => Promise<unknown>} refresh
 * @param {number} milliseconds
 * @param {AbortSignal} signal
 */
export async function poll(refresh, milliseconds, signal) {
  let hasShown = false;
  while (!signal.aborted) {
    try {
      await refresh();
      hasShown = true;
    } catch (fault) {
      if (!isPassing(fault) && !(hasShown && fault instanceof ApiError && fault.status >= 500)) {
        throw fault;
      }
    }

    await delay(milliseconds);
    await whenOnline();
    if (document.hidden) {
      await new Promise((resolve) => document.addEventListener("visibilitychange", resolve, { once: true }));
    }
  }
}

function lostConnection() {
  if (isOnline) {
    isOnline = false;
    connection.dispatchEvent(new Event("offline"));
    void probe();
  }
  return new ApiError(0, "The coordinator cannot be reached.");
}

async function probe() {
  while (!isOnline) {
    await delay(probeMilliseconds);
    const signal = AbortSignal.timeout(5 * probeMilliseconds);
    isOnline = await fetch("/api/session", { signal }).then((response) => response.status < 500, () => false);
  }
  connection.dispatchEvent(new Event("online"));
}
