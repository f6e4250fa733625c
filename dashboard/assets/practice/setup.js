// The choice of makam and karar. An ahenk is a way to lock the karar, in any octave.

import { bind, configure, control, request } from "../core/api.js";
import { $, fillSelect, setButton, setNumber } from "../core/dom.js";
import { on, state } from "../core/feed.js";
import { t } from "../core/language.js";
import { fillMakams, showSettings } from "../shell/settings.js";

const OWN = "own";
let karars = {}; // where each ahenk puts the karar of the chosen makam, in Hz

const kararsOf = (makam) => request("GET", `/api/practice/karars?makam=${makam ?? ""}`);
const octavesAbove = (hz) => Math.log2(state.settings.tonic_hz / hz);

function chosenAhenk() {
  const fits = (slug) => Math.abs(octavesAbove(karars[slug]) - Math.round(octavesAbove(karars[slug]))) < 1e-4;
  const { tonic_hz, ahenk, ahenk_chosen } = state.settings;
  return tonic_hz ? (Object.keys(karars).find(fits) ?? OWN) : ahenk_chosen ? ahenk : "";
}

/** Keeps the ahenk and the octave, where there is one, while the makam or the ahenk changes. */
async function choose(makam, ahenk) {
  if (ahenk === OWN) return configure({ makam, tonic_hz: state.grid.karar_hz });
  if (!ahenk) return configure({ makam, ahenk: null, tonic_hz: null });
  const before = karars[chosenAhenk()];
  const octaves = before && state.settings.tonic_hz ? Math.round(octavesAbove(before)) : 0;
  const after = await kararsOf(makam);
  return after && configure({ makam, ahenk, tonic_hz: after[ahenk] * 2 ** octaves });
}

/** As the drawer of settings has it, in the viewer's language. */
export const tuningName = () => $("tuning").selectedOptions[0].text;

function show({ options, settings }) {
  const byEar = ["", t("by_ear")];
  fillMakams($("p-makam"), settings.makam);
  fillSelect($("p-ahenk"), [byEar, ...options.ahenks, [OWN, t("p_own_karar")]], chosenAhenk());
  setNumber($("p-tonic"), settings.tonic_hz);
  $("p-tonic").placeholder = t("by_ear");
  setButton($("p-tuning"), tuningName());
  for (const id of ["p-theory", "p-review-theory"]) $(id).checked = settings.theory_only;
}

export function startSetup() {
  bind("p-makam", ({ value }) => choose(value || null, $("p-ahenk").value));
  bind("p-ahenk", ({ value }) => choose($("p-makam").value || null, value));
  bind("p-tonic", ({ value }) => configure({ tonic_hz: value.trim() || null }));
  for (const [id, ratio] of [["p-lower", 0.5], ["p-higher", 2]]) {
    $(id).addEventListener("click", () => configure({ tonic_hz: state.grid.karar_hz * ratio }));
  }
  for (const id of ["p-theory", "p-review-theory"]) {
    bind(id, ({ checked }) => configure({ theory_only: checked }));
  }
  $("p-tonic-here").addEventListener("click", () => control("tonic-here"));
  delete $("p-tuning").lastElementChild.dataset.t; // it shows the tuning's name instead
  $("p-tuning").addEventListener("click", () => {
    showSettings(true);
    $("tuning").focus();
  });

  let asked;
  on("options settings", async ({ settings }) => {
    const wanted = String([settings.makam, settings.tuning, settings.a4_hz]);
    if (asked !== wanted) {
      asked = wanted;
      const answer = await kararsOf(settings.makam);
      if (asked === wanted) karars = answer ?? {};
    }
    show(state);
  });
}
