// The keys of the scale exercise, and the order in which it asks for them.

/** @typedef {{ ascending: number[], descending: number[] }} Scales commas from the karar, as sung */

/**
 * The steps of both scales and the one that is `asked` for, from low to high.
 * @template {{ commas: number }} Step
 * @param {Scales & { steps: Step[] }} grid
 * @param {number | null} asked
 */
export const keysOf = ({ steps, ascending, descending }, asked) =>
  steps.filter(({ commas }) => [asked, ...ascending, ...descending].includes(commas));

/**
 * The indices among `keys` of a scale's steps.
 * @param {{ commas: number }[]} keys
 * @param {number[]} scale
 */
export const routeOf = (keys, scale) =>
  scale.map((commas) => keys.findIndex((key) => key.commas === commas)).filter((at) => at >= 0);

/**
 * An arrow for a step that only one of the two scales has.
 * @param {Scales} scales
 * @param {number} commas
 */
export function arrowOf({ ascending, descending }, commas) {
  const [up, down] = [ascending.includes(commas), descending.includes(commas)];
  if (up === down) return "";
  return up ? "↑" : "↓";
}
