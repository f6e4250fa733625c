// The perde now sounding, and how far from it the note lies.

import { $, setAttribute, setName, setText } from "../core/dom.js";
import { on } from "../core/feed.js";
import { number, signed, t } from "../core/language.js";
import { COMMA_CENTS, OCTAVE_COMMAS, sounding, toHertz, verdict } from "../core/pitch.js";
import { Needle } from "../draw/needle.js";

const DIGITS_MS = 120; // digits that change faster cannot be read
const ARRIVED_S = 0.15;
const DRIFT_COMMAS = 1;

/** Tells a note that has arrived from a glide or an attack, which are not out of tune. */
class Motion {
  #recent = [];

  moving(time_s, { step, commas }) {
    this.#recent = this.#recent.filter(
      (past) => past.name === step.name && time_s - past.time_s < 2 * ARRIVED_S,
    );
    if (time_s !== this.#recent.at(-1)?.time_s)
      this.#recent.push({ time_s, commas, name: step.name });
    const before = this.#recent.findLast((past) => time_s - past.time_s >= ARRIVED_S);
    return !before || Math.abs(before.commas - commas) > DRIFT_COMMAS;
  }
}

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

function figures(note, { now: { label }, grid }) {
  return {
    interval: interval(label, grid),
    western: `${label.western} ${signed(label.western_cents)}¢`,
    hertz: `${number(toHertz(note.commas, grid), 1)} Hz`,
    commas: signed(label.offset_commas, 1),
    cents: t("cents", { cents: signed(label.offset_commas * COMMA_CENTS) }),
    verdict: note.moving ? "" : t(verdict(note)),
  };
}

export function startTuner() {
  const needle = new Needle($("needle"));
  const motion = new Motion();
  let lastStep;
  let writtenAt = -Infinity;
  on("now grid", (state) => {
    const note = sounding(state);
    const running = state.now.source.state === "running";
    if (note && running) note.moving = motion.moving(state.now.time_s, note);
    lastStep = note?.step ?? (state.now.silence_s < 2 ? lastStep : undefined);
    needle.draw(note ?? { step: lastStep });
    const perde = note?.step.name ?? "–";
    const same = running && perde === $("perde").textContent;
    if (same && performance.now() - writtenAt < DIGITS_MS) return;
    writtenAt = performance.now();
    const expectant = running && !lastStep && state.now.source.kind === "microphone";
    const rest = { interval: expectant ? t("play_a_note") : "", commas: "–" };
    const texts = note ? figures(note, state) : rest;
    for (const id of ["interval", "western", "hertz", "commas", "cents", "verdict"]) {
      setText($(id), texts[id] ?? "");
    }
    setName($("perde"), perde);
    setAttribute(
      $("tuner"),
      "data-verdict",
      !note ? "rest" : note.moving ? "moving" : verdict(note),
    );
  });
}
