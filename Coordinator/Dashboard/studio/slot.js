// @ts-check
// A slot is a place in the job that a control reads and writes. Writing copies each level, so no job ever changes.

/**
 * @typedef {object} Slot
 * @property {string} path As errors name it: $.steps[0].power
 * @property {() => any} get
 * @property {(value: any) => void} set Undefined removes the value, so that its default applies.
 */

/**
 * A member of an object, or an item of a list.
 * @param {Slot} owner
 * @param {string | number} key
 * @returns {Slot}
 */
export function within(owner, key) {
  return {
    path: typeof key === "number" ? `${owner.path}[${key}]` : `${owner.path}.${key}`,
    get: () => owner.get()?.[key],
    set(value) {
      const whole = typeof key === "number" ? [...owner.get()] : { ...owner.get() };
      if (value === undefined) {
        delete whole[key];
      } else {
        whole[key] = value;
      }
      owner.set(whole);
    },
  };
}

/**
 * The same place, which reads as its default while it is empty.
 * @param {Slot} slot
 * @param {any} fallback
 * @returns {Slot}
 */
export function orDefault(slot, fallback) {
  return { ...slot, get: () => slot.get() ?? fallback };
}

/**
 * The same place, with something to do after each write.
 * @param {Slot} slot
 * @param {() => void} written
 * @returns {Slot}
 */
export function observed(slot, written) {
  return {
    ...slot,
    set(value) {
      slot.set(value);
      written();
    },
  };
}
