// The perde now sounding, and how far from it the note lies.

import { $, setAttribute, setName, setText } from "../core/dom.js";
import { on } from "../core/feed.js";
import { judge, tone } from "../core/judge.js";
import { number, signed, t } from "../core/language.js";
import { COMMA_CENTS, OCTAVE_COMMAS, toHertz } from "../core/pitch.js";
import { Needle } from "../draw/needle.js";

function interval({ interval: name, step_commas }, grid) {
  const origin = grid.steps.find((step) => step.commas === 0);
  if (step_commas === 0) return origin?.role ? t("on_karar") : "";
  const size = Math.abs(step_commas);
  const commas = t("some_commas", { commas: number(size, Number.isInteger(size) ? 0 : 1) });
  return t(step_commas > 0 ? "above" : "below", {
    interval: name && size <= OCTAVE_COMMAS ? `${name} (${commas})` : commas,
    origin: !origin || origin.role ? t("the_karar") : origin.name,
  });
}

function context(note, { now, grid }) {
  if (note.verdict === "provisional") return t("name_assumed");
  if (note.asked && note.step.name !== now.label.perde) return t("written_is", note.step);
  return interval(now.label, grid);
}

function figures(note, state) {
  const { label } = state.now;
  return {
    interval: context(note, state),
    western: `${label.western} ${signed(label.western_cents)}¢`,
    hertz: `${number(toHertz(label.karar_commas, state.grid), 1)} Hz`,
    commas: signed(note.offset, 1),
    cents: t("cents", { cents: signed((note.commas - note.step.commas) * COMMA_CENTS) }),
    verdict: t(note.verdict),
  };
}

export function startTuner() {
  const needle = new Needle($("needle"));
  let lastStep;
  on("now grid", (state) => {
    if ($("view-live").hidden) return;
    const { now } = state;
    const note = judge(state);
    lastStep = note?.step ?? now.place?.step ?? (now.silence_s < 2 ? lastStep : undefined);
    needle.draw(note ?? { step: lastStep, verdict: now.provisional ? "provisional" : undefined });
    const listening = now.source.state === "running" && now.source.kind === "microphone";
    const rest = { interval: listening && !lastStep ? t("play_a_note") : "", commas: "–" };
    const texts = note ? figures(note, state) : rest;
    for (const id of ["interval", "western", "hertz", "commas", "cents", "verdict"]) {
      setText($(id), texts[id] ?? "");
    }
    setName($("perde"), note ? now.label.perde : "–");
    setAttribute($("tuner"), "data-verdict", note?.verdict ?? "rest");
    setAttribute($("tuner"), "data-tone", tone(note));
  });
}
