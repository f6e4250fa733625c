// The stretch of a recording that is played over and over.

const SHORTEST_S = 0.5;

/** @typedef {{ key: string, start_s: number, end_s: number }} Loop in the recording's own time */

/**
 * A loop over a span, lengthened if it would only stutter.
 * @param {string} key
 * @param {number} start_s
 * @param {number} end_s
 * @returns {Loop}
 */
export function loopOver(key, start_s, end_s) {
  const from_s = Math.max(Math.min(start_s, (start_s + end_s - SHORTEST_S) / 2), 0);
  return { key, start_s: from_s, end_s: Math.max(end_s, from_s + SHORTEST_S) };
}

/**
 * Where the sound must jump to, or null if it may run on. It may run into a loop from before it.
 * @param {Loop | null} loop
 * @param {{ key: string | null, time_s: number, duration_s: number }} sound
 */
export function jumpFor(loop, { key, time_s, duration_s }) {
  if (!loop || loop.key !== key || loop.start_s >= duration_s) return null;
  return time_s >= loop.end_s || time_s >= duration_s ? loop.start_s : null;
}
