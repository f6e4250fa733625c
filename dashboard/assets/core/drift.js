// What a singer is told when her whole pitch sags or rises.

const DRIFT_COMMAS = 1.5;

/** A teller of the drift, once in each piece. */
export class DriftTeller {
  #told = "";

  /**
   * The line to show now, or an empty one.
   * @param {object} state the feed's
   * @param {{ drift_commas: number, piece_number: number, tonic_hz: number | null }} state.reading
   * @param {{ tonic_hz: number | null }} state.settings
   * @param {{ epoch: number }} state.now
   * @param {Omit<import("./account.js").Words, "language">} words
   */
  line({ reading, settings, now }, { t, number }) {
    const piece = `${now.epoch} ${reading.piece_number}`;
    if (Math.abs(reading.drift_commas) < DRIFT_COMMAS || this.#told === piece) return "";
    this.#told = piece;
    const commas = number(Math.abs(reading.drift_commas), 1);
    const line = t(reading.drift_commas > 0 ? "drift_risen" : "drift_sagged", { commas });
    return reading.tonic_hz && !settings.tonic_hz ? `${line} ${t("drift_followed")}` : line;
  }
}
