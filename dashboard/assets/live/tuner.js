// The perde now sounding, and how far from it the note lies.

import { $, setAttribute, setText } from "../core/dom.js";
import { on } from "../core/feed.js";
import { number, signed, t } from "../core/language.js";
import { COMMA_CENTS, sounding, toHertz, verdict } from "../core/pitch.js";
import { Needle } from "../draw/needle.js";

const DIGITS_MS = 120; // digits that change faster cannot be read

function interval({ interval: name, step_commas }) {
  if (step_commas === 0) return t("on_karar");
  const size = Math.abs(step_commas);
  const commas = t("some_commas", { commas: number(size, Number.isInteger(size) ? 0 : 1) });
  const interval = name && size <= 53 ? `${name} (${commas})` : commas;
  return t(step_commas > 0 ? "above_karar" : "below_karar", { interval });
}

function figures(note, { now: { label }, grid }) {
  const offset = note.commas - note.step.commas;
  const centre_cents = label.western_cents + COMMA_CENTS * (note.commas - label.karar_commas);
  return {
    perde: label.perde,
    interval: interval(label),
    western: `${label.western} ${signed(centre_cents)}¢`,
    hertz: `${number(toHertz(note.commas, grid), 1)} Hz`,
    commas: signed(offset, 1),
    cents: t("cents", { cents: signed(offset * COMMA_CENTS) }),
    verdict: t(verdict(note)),
  };
}

export function startTuner() {
  const needle = new Needle($("needle"));
  let lastStep;
  let writtenAt = -Infinity;
  on("now grid", (state) => {
    const note = sounding(state);
    lastStep = note?.step ?? (state.now.silence_s < 2 ? lastStep : undefined);
    needle.draw(note ?? { step: lastStep });
    const perde = note?.step.name ?? "–";
    const settled = state.now.source.state === "running" && perde === $("perde").textContent;
    if (settled && performance.now() - writtenAt < DIGITS_MS) return;
    writtenAt = performance.now();
    const rest = { perde, interval: lastStep ? "" : t("play_a_note"), commas: "–" };
    const texts = note ? figures(note, state) : rest;
    for (const id of ["perde", "interval", "western", "hertz", "commas", "cents", "verdict"]) {
      setText($(id), texts[id] ?? "");
    }
    $("perde").style.setProperty("--letters", perde.length);
    setAttribute($("tuner"), "data-verdict", note ? verdict(note) : "rest");
  });
}
