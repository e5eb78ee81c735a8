// @ts-check
// What the farm can do, as it describes itself. The studio's controls all derive from this.
import { api } from "../api.js";

/**
 * The parts of JSON Schema that the catalogue uses.
 * @typedef {object} Schema
 * @property {string | string[]} [type]
 * @property {string} [description]
 * @property {any} [default]
 * @property {number} [minimum]
 * @property {number} [maximum]
 * @property {number} [minItems]
 * @property {number} [maxItems]
 * @property {string[]} [enum]
 * @property {string[]} [required]
 * @property {Schema[]} [anyOf]
 * @property {Schema} [items]
 * @property {Record<string, Schema>} [properties]
 * @property {Record<string, Schema>} [definitions]
 */

/**
 * @typedef {object} Parameter
 * @property {string} name
 * @property {Schema} schema
 * @property {string} summary
 * @property {string} [type] "step" and "image" say what a string means.
 * @property {any} [default]
 * @property {boolean} [required]
 */

/**
 * @typedef {object} Operation
 * @property {string} name
 * @property {string} kind
 * @property {string} summary
 * @property {"none" | "optional" | "required"} input
 * @property {Parameter[]} parameters
 */

/** @typedef {{ op: string, id?: string } & Record<string, any>} Step */
/** @typedef {{ path: string } & Record<string, any>} Output */
/** @typedef {{ steps: Step[], outputs: Output[] } & Record<string, any>} Job */
/** @typedef {{ name: string, summary: string, picture: string | null, job: Job }} Preset */
/** @typedef {{ operations: Operation[], presets: Preset[], schema: Schema }} Catalogue */

/**
 * @param {AbortSignal} signal
 * @returns {Promise<Catalogue>}
 */
export async function loadCatalogue(signal) {
  const routes = ["/api/ops", "/api/presets", "/api/schema"];
  const [operations, presets, schema] = await Promise.all(routes.map((route) => api(route, { signal })));
  return { operations, presets, schema };
}

/**
 * @param {Catalogue} catalogue
 * @param {string} name
 */
export function findOperation(catalogue, name) {
  return catalogue.operations.find((operation) => operation.name === name);
}

/**
 * @param {Schema | undefined} schema An object's.
 * @returns {Parameter[]}
 */
export function membersOf(schema) {
  return Object.entries(schema?.properties ?? {}).map(([name, member]) => ({
    name,
    schema: member,
    summary: member.description ?? "",
    default: member.default,
    required: schema?.required?.includes(name),
    type: name === "input" || name === "from" ? "step" : undefined,
  }));
}

/**
 * A value's schema without its other spellings, and which of those it has.
 * @param {Schema} schema
 */
export function formsOf(schema) {
  const forms = schema.anyOf ?? [schema];
  const plain = forms[0];
  return {
    plain,
    isColor: Array.isArray(plain.type) && plain.type.includes("array"),
    isNumber: plain.type === "number" || plain.type === "integer",
    takesPercent: plain.type === "number" && forms.some((form) => form.type === "string"),
    takesKeys: forms.some((form) => form.properties?.keys),
  };
}

/** @param {string} name As a job spells it: "minBlock" or "fractal-noise". */
export function titleOf(name) {
  const words = name.replace(/([a-z])([A-Z][a-z])/g, (_, end, start) => `${end} ${start.toLowerCase()}`);
  return words.charAt(0).toUpperCase() + words.slice(1).replaceAll("-", " ");
}

/** @param {string} summary What follows its first clause is advice for the command line. */
export function headline(summary) {
  return `${summary.split(/[.;](?: |$)/)[0]}.`;
}
