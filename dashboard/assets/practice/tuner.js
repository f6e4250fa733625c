// The needle and the trace: on the step being asked for, or else on the note that sounds.

import { $, element, setAttribute, setText } from "../core/dom.js";
import { on } from "../core/feed.js";
import { number, t } from "../core/language.js";
import { sounding, verdict } from "../core/pitch.js";
import { Needle } from "../draw/needle.js";
import { Trace } from "../draw/trace.js";
import { inOctaveOf } from "./hold.js";
import { commasText, target } from "./scale.js";

const FAR_COMMAS = 4;
const DIGITS_MS = 150;

function judgement({ step, commas }) {
  const offset = commas - step.commas;
  if (Math.abs(offset) <= FAR_COMMAS) return t(verdict({ step, commas }));
  return t(offset > 0 ? "p_far_above" : "p_far_below");
}

function bandText(step, { theory_only, tuning }) {
  const basis = step.measured ? "masters" : theory_only || tuning !== "aeu" ? "theory" : "missing";
  const [low, high] = [step.low, step.high].map((edge) => number(edge, 1));
  return t(`p_band_${basis}`, { written: commasText(step.commas), low, high });
}

export function startTuner() {
  const needle = new Needle($("p-needle"));
  const trace = new Trace($("p-trace"));
  const [word, figure] = [element("b"), element("span")];
  $("p-offset").append(word, figure);
  let last_commas = 0;
  let writtenAt = 0;
  on("now grid settings", (state) => {
    if (!$("p-tuner").offsetParent) return;
    const note = sounding(state);
    const resting = () => state.grid.steps.find((step) => step.commas === last_commas);
    const step = target() ?? note?.step ?? resting() ?? state.grid.steps[0];
    const commas = note && inOctaveOf(step, note.commas);
    last_commas = step.commas;
    needle.draw({ step, commas });
    trace.draw(state, target() ? { target: step.commas } : {});

    const settled = note && step.name === $("p-perde").textContent;
    if (settled && performance.now() - writtenAt < DIGITS_MS) return;
    writtenAt = performance.now();
    setText($("p-perde"), step.name);
    $("p-perde").style.setProperty("--letters", step.name.length);
    setText(word, note ? judgement({ step, commas }) : "");
    setText(figure, note ? t("p_from_karar", { commas: number(commas, 1) }) : t("play_a_note"));
    setText($("p-band"), bandText(step, state.settings));
    setAttribute($("p-tuner"), "data-verdict", note ? verdict({ step, commas }) : target() ? "" : "rest");
  });
}
