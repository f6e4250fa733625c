// The time axis of a recording's chart.

const STEPS_S = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600];
const TICK_PX = 56;
const SMEARED_PX_PER_S = 6;
const READABLE_PX_PER_S = 15;

/**
 * Round times for the labels, as close as they have room to be.
 * @param {number} start_s
 * @param {number} end_s
 * @param {number} width_px
 */
export function timeTicks(start_s, end_s, width_px) {
  const least_s = (TICK_PX * (end_s - start_s)) / width_px;
  const step_s = STEPS_S.find((step_s) => step_s >= least_s) ?? Math.max(...STEPS_S);
  const first = Math.ceil(start_s / step_s);
  const length = Math.floor(end_s / step_s) - first + 1;
  return Array.from({ length }, (_, i) => (first + i) * step_s);
}

/**
 * The whole recording, or where that would be a smear, a readable stretch at the playhead.
 * @param {[number, number]} whole
 * @param {number} width_px
 * @param {number} time_s
 */
export function firstView(whole, width_px, time_s) {
  if (!width_px || width_px / (whole[1] - whole[0]) >= SMEARED_PX_PER_S) return whole;
  return [time_s, time_s + width_px / READABLE_PX_PER_S];
}
