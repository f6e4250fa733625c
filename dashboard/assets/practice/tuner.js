// The needle and the trace: on the step being asked for, or else on the note that sounds.

import { $, element, setAttribute, setText } from "../core/dom.js";
import { on } from "../core/feed.js";
import { judge, tone } from "../core/judge.js";
import { number, t } from "../core/language.js";
import { Needle } from "../draw/needle.js";
import { Trace } from "../draw/trace.js";
import { commasText, target } from "./scale.js";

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
  on("now grid settings", (state) => {
    if (!$("p-tuner").offsetParent) return;
    const note = judge(state, target());
    const resting = () => state.grid.steps.find((step) => step.commas === last_commas);
    const step = target() ?? note?.step ?? resting() ?? state.grid.steps[0];
    last_commas = step.commas;
    needle.draw(note ?? { step });
    trace.draw(state, target() ? { target: step.commas } : {});

    const assumed = !target() && state.now.provisional;
    setText($("p-perde"), step.name);
    $("p-perde").style.setProperty("--letters", step.name.length);
    setText(word, note ? t(note.verdict) : "");
    setText(figure, note ? t("p_from_karar", { commas: number(note.commas, 1) }) : t("play_a_note"));
    setText($("p-band"), assumed ? t("p_assumed") : bandText(step, state.settings));
    setAttribute($("p-tuner"), "data-tone", tone(note));
    setAttribute($("p-tuner"), "data-faint", assumed || !(note || target()));
  });
}
