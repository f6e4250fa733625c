// Where each packet belongs in time. A browser that stalls or sleeps says nothing of the samples
// that it never captured, so their count is compared with the clock.

const TOLERANCE_S = 0.06;
const PATIENCE_S = 0.25;
const MOST_DRIFT = 5e-4; // between the sound card's clock and the system's

/** @typedef {{ position: number, samples: Int16Array }} Packet */

/**
 * A count of samples that skips those that were lost. Lateness is the clock less the duration of
 * all samples so far, and has a steady floor. Packets that come above it are held: if lateness
 * falls again they were only delayed, and if not, the excess is a gap before them.
 */
export class SampleCounter {
  /** @type {Int16Array[]} */
  #held = [];
  #heldSince_s = 0;
  #excess_s = Infinity;
  #floor_s = 0;
  /** @type {number | undefined} */
  #count;
  #rate;

  /** @param {number} rate */
  constructor(rate) {
    this.#rate = rate;
  }

  /**
   * The packets whose place is now known.
   * @param {Int16Array} samples
   * @param {number} clock_s since the stream began, at the last of these samples
   * @returns {Packet[]}
   */
  push(samples, clock_s) {
    this.#count =
      (this.#count ?? Math.round(clock_s * this.#rate) - samples.length) + samples.length;
    const late_s = clock_s - this.#count / this.#rate - this.#floor_s;
    if (this.#held.push(samples) === 1) this.#heldSince_s = clock_s;
    this.#excess_s = Math.min(this.#excess_s, late_s);
    if (late_s <= TOLERANCE_S) {
      this.#floor_s += Math.min(late_s, (MOST_DRIFT * samples.length) / this.#rate);
    } else if (clock_s - this.#heldSince_s < PATIENCE_S) {
      return [];
    } else {
      this.#count += Math.round(this.#excess_s * this.#rate);
    }
    this.#excess_s = Infinity;
    let position = this.#held.reduce((start, held) => start - held.length, this.#count);
    return this.#held.splice(0).map((held) => {
      position += held.length;
      return { position: position - held.length, samples: held };
    });
  }
}
