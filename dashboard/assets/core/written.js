// The written notes that lie ahead of a player who is being followed.

/**
 * @typedef {object} Piece the feed's section of that name
 * @property {(number | null)[]} commas each note's pitch above the karar; null for a rest
 * @property {number[]} duration_s as written; 0 for a grace note
 */

const MOST_COAST_S = 0.15;

/** A smoother of her place. The follower moves in steps, and the trace scrolls all the time. */
export class Coasting {
  #step = "";
  #since_s = 0;

  /**
   * For how long she has gone on since `place` last moved. It stops soon if the follower does.
   * @param {{ note: number | null, progress: number }} place
   * @param {number} time_s
   */
  elapsed({ note, progress }, time_s) {
    const step = `${note} ${progress}`;
    if (step !== this.#step) [this.#step, this.#since_s] = [step, time_s];
    return Math.min(time_s - this.#since_s, MOST_COAST_S);
  }
}

/**
 * The note that she is on and those that begin within `ahead_s`, timed from now at her tempo.
 * @param {Piece} piece
 * @param {{ note: number | null, progress: number, tempo: number }} place
 * @param {number} ahead_s
 */
export function comingNotes({ commas, duration_s }, { note, progress, tempo }, ahead_s) {
  /** @type {{ start_s: number, end_s: number, commas: number }[]} */
  const coming = [];
  if (note === null) return coming;
  let start_s = (-progress * duration_s[note]) / tempo;
  for (let i = note; i < commas.length && start_s < ahead_s; i++) {
    const [end_s, pitch] = [start_s + duration_s[i] / tempo, commas[i]];
    if (pitch !== null && end_s > start_s) coming.push({ start_s, end_s, commas: pitch });
    start_s = end_s;
  }
  return coming;
}
