// What the review guessed of a take's makam and karar, and the taps that settle it.

import { $, element, setText } from "../core/dom.js";
import { describe, editSetting } from "./editor.js";
import { pause } from "./player.js";
import { playTone } from "./sounds.js";

/**
 * @typedef {object} Guessed the part of a report that says how it was placed
 * @property {string} guess a sentence, or "" if nothing was guessed
 * @property {string | null} makam
 * @property {number} tonic_hz
 * @property {boolean} in_doubt whether another scale is as likely
 * @property {{ makam: string, name: string }[]} alternatives
 */

/** @param {Guessed} report */
export function showGuess({ guess, makam, tonic_hz, alternatives, in_doubt }) {
  $("p-guess").hidden = !guess;
  setText($("p-guess-text"), guess);
  $("p-guess-right").classList.toggle("primary", !in_doubt);
  $("p-guess-other").classList.toggle("primary", in_doubt);
  $("p-guess-right").onclick = () => describe({ makam, tonic_hz });
  $("p-guess-other").onclick = editSetting;
  $("p-guess-karar").onclick = () => {
    pause();
    playTone(tonic_hz);
  };
  const buttons = alternatives.map(({ makam, name }) =>
    element("button", { className: "button", onclick: () => describe({ makam }) }, `${name}?`),
  );
  $("p-guess-others").replaceChildren(...buttons);
}
