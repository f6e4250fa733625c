// Decides when a note has been held steady within its band.

const HOLD_S = 1.5;
const DRAIN = 2; // a lapse costs twice its length, so that a wobble is forgiven and a drift is not
const LONGEST_GAP_S = 0.25; // an update that comes later vouches for no more than this

export class Hold {
  #held_s = 0;
  #last_s = null;
  /** Where the note has lately been, in commas from the karar. */
  commas = null;

  get share() {
    return Math.min(this.#held_s / HOLD_S, 1);
  }

  /** `commas` is the pitch if it is within the band, and otherwise null. */
  hear(time_s, commas) {
    const passed_s = Math.min(time_s - (this.#last_s ?? time_s), LONGEST_GAP_S);
    this.#last_s = time_s;
    if (passed_s <= 0) return;
    if (commas === null) return void (this.#held_s = Math.max(0, this.#held_s - DRAIN * passed_s));
    this.#held_s += passed_s;
    this.commas += ((commas - this.commas) * passed_s) / this.#held_s;
  }
}
