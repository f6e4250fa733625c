// The one place where the page judges a note, for the live, practice and piece views alike.

import { OCTAVE_COMMAS } from "./pitch.js";

/** The needle's reach. Farther than this from a step that is asked for, it is another note. */
export const REACH_COMMAS = 4;

/**
 * A named pitch with its band, all in commas above the grid's karar.
 * @typedef {object} Step
 * @property {string} name
 * @property {number} commas
 * @property {number} low
 * @property {number} high
 * @property {boolean} in_scale
 */

/**
 * @typedef {"in_tune" | "flat" | "sharp" | "far_below" | "far_above" | "outside"} Judged
 * @typedef {Judged | "moving" | "provisional"} Verdict
 */

/**
 * What a view shows of the note now sounding. The needle and the digits both show `offset`.
 * @typedef {object} JudgedNote
 * @property {Step} step the one asked for, or written, or else the one that names the note
 * @property {number} commas the note without its vibrato, in the octave of `step`
 * @property {number} offset from `step`, to a tenth of a comma
 * @property {Verdict} verdict also the key of its phrase
 * @property {boolean} asked whether `step` was asked for or written
 */

/**
 * @typedef {object} Heard the part of the feed's state that judging needs
 * @property {{ makam: string | null, steps: Step[] }} grid
 * @property {object} now
 * @property {boolean} now.provisional
 * @property {{ step_commas: number, karar_commas: number, held: boolean } | null} now.label
 * @property {{ step: Step } | null} [now.place]
 */

/** @param {number} value */
const tenths = (value) => Math.round(10 * value) / 10 + 0; // adding 0 turns −0 into 0

/**
 * The same pitch in the octave nearest to `step`: voices sing a line where they can.
 * @param {{ commas: number }} step
 * @param {number} commas
 */
export const inOctaveOf = (step, commas) =>
  commas - OCTAVE_COMMAS * Math.round((commas - step.commas) / OCTAVE_COMMAS);

/**
 * @param {Step} step
 * @param {number} offset
 * @param {boolean} asked
 * @returns {Judged}
 */
function against(step, offset, asked) {
  if (asked && Math.abs(offset) > REACH_COMMAS) return offset > 0 ? "far_above" : "far_below";
  if (offset < tenths(step.low - step.commas)) return "flat";
  return offset > tenths(step.high - step.commas) ? "sharp" : "in_tune";
}

/**
 * The note now sounding, or null in a rest.
 *
 * It is measured from `target`, which is by default the written note while a piece is followed.
 * With no target it is measured from its own name, and gets no verdict if that name is assumed.
 * @param {Heard} state
 * @param {Step | null} [target]
 * @returns {JudgedNote | null}
 */
export function judge({ now, grid }, target = now.place?.step) {
  const { label } = now;
  const step = label && (target ?? grid.steps.find(({ commas }) => commas === label.step_commas));
  if (!label || !step) return null;
  const asked = Boolean(target);
  const commas = inOctaveOf(step, label.karar_commas);
  const offset = tenths(commas - step.commas);
  /** @type {Verdict} */
  let verdict = against(step, offset, asked);
  if (!asked && grid.makam && !step.in_scale) verdict = "outside";
  if (!label.held) verdict = "moving";
  if (!asked && now.provisional) verdict = "provisional";
  return { step, commas, offset, verdict, asked };
}

/**
 * How a verdict is coloured: "good", "off", or "none" where nothing is judged.
 * @param {JudgedNote | null} note
 */
export function tone(note) {
  if (!note || ["moving", "provisional", "outside"].includes(note.verdict)) return "none";
  return note.verdict === "in_tune" ? "good" : "off";
}
