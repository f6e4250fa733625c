// While the names are only assumed: says so, and offers the taps that settle them.

import { configure } from "../core/api.js";
import { $, element, setText } from "../core/dom.js";
import { on, state } from "../core/feed.js";
import { t } from "../core/language.js";
import { OCTAVE_COMMAS } from "../core/pitch.js";

/** Her hands may be on her instrument, so a tap speaks of the last note that she held. */
let held_hz = 0;

/** @param {[number, string]} perde its commas above rast, and its name */
function perdeButton([commas, name]) {
  const onclick = () => configure({ rast_hz: held_hz * 2 ** (-commas / OCTAVE_COMMAS) });
  return element("button", { className: "button", onclick }, name);
}

export function startNaming() {
  $("keep-ahenk").addEventListener("click", () => configure({ ahenk: state.settings.ahenk }));
  $("name-karar").addEventListener("click", () => configure({ tonic_hz: held_hz }));
  on("options", ({ options }) =>
    $("name-perdes").replaceChildren(...options.landmarks.map(perdeButton)),
  );
  on("options settings", ({ options, settings }) => {
    const name = new Map(options.ahenks).get(settings.ahenk);
    setText($("assumption"), t("names_assume", { name }));
    setText($("keep-ahenk"), t("keep_ahenk", { name }));
    $("name-perdes").hidden = settings.tuning !== "aeu";
    $("name-karar").hidden = settings.tuning === "aeu";
  });
  on("now", ({ now }) => {
    if (now.label?.held) held_hz = now.centre_hz;
    if ($("settle").hidden === now.provisional) $("settle").hidden = !now.provisional;
    if ($("name-note").disabled !== !held_hz) $("name-note").disabled = !held_hz;
  });
}
