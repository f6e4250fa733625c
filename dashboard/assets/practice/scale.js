// The scale as keys to hear, and the exercise of stepping through it.

import { configure } from "../core/api.js";
import { $, element, setAttribute, setText } from "../core/dom.js";
import { on, refresh, state } from "../core/feed.js";
import { number, t } from "../core/language.js";
import { OCTAVE_COMMAS, sounding, toHertz, verdict } from "../core/pitch.js";
import { Hold, inOctaveOf } from "./hold.js";
import { tuningName } from "./setup.js";
import { playTone, toneSounding } from "./sounds.js";

let steps = [];
let results = new Map(); // by index: where a step was held, or null if it was skipped
let walk = null; // { index, direction, hold } during the exercise
let closing = null; // the key of what to say after an exercise
let drilled = null; // the one degree that a report asked for

/** The step that the student is asked to hold, if any. */
export const target = () => walk && steps[walk.index];

export const commasText = (commas) => number(commas, Number.isInteger(commas) ? 0 : 1);
const hear = (step) => playTone(toHertz(step.centre, state.grid));

function goTo(index) {
  if (index in steps) {
    Object.assign(walk, { index, hold: new Hold() });
    if (!state.now.take?.recording) hear(steps[index]); // in a take it would pass for the student
  } else {
    stopWalk();
    closing = "p_done";
  }
  refresh();
}

function next(commas) {
  results.set(walk.index, commas);
  if (walk.direction) return goTo(walk.index + walk.direction);
  stopWalk();
  closing = commas === null ? null : "p_drilled";
}

/** With a `direction` of 0 the exercise is the one step. */
function startWalk(direction, index) {
  // A guess that moved would take the scale from under the student.
  configure({ makam: state.grid.makam ?? state.settings.makam, tonic_hz: state.grid.karar_hz });
  [walk, results, closing] = [{ direction }, new Map(), null];
  showButtons();
  $("p-skip").focus();
  if ($("p-tuner").getBoundingClientRect().bottom > 0.8 * innerHeight) $("p-scale-card").scrollIntoView();
  goTo(index);
}

/** Asks for one degree, as soon as the feed brings the grid of that makam and karar. */
export function drill(degree) {
  drilled = { ...degree, due: true };
  refresh();
}

export function stopWalk() {
  const focused = document.activeElement.matches("#p-skip, #p-quit");
  walk = null;
  showButtons();
  if (focused) $("p-up").focus();
  refresh();
}

function showButtons() {
  $("p-up").hidden = $("p-down").hidden = Boolean(walk);
  $("p-skip").hidden = $("p-quit").hidden = !walk;
}

function key(step, index) {
  const onclick = () => (walk ? goTo(index) : hear(steps[index]));
  const parts = ["b", "small", "i"].map((name) => element(name));
  setText(parts[0], step.name);
  return element("button", { className: `key ${step.role}`, onclick }, ...parts);
}

function layOut({ grid, settings, options }) {
  const before = String(steps.map((step) => [step.name, step.commas]));
  const asked = grid.makam === drilled?.makam && grid.karar_hz === drilled.tonic_hz ? drilled.commas : null;
  const [low, high] = [Math.min(0, asked) - 0.01, Math.max(OCTAVE_COMMAS, asked) + 0.01];
  steps = grid.steps.filter(({ in_scale, commas }) => commas === asked || (in_scale && commas > low && commas < high));
  if (before !== String(steps.map((step) => [step.name, step.commas]))) {
    $("p-scale").replaceChildren(...steps.map(key));
    [results, closing] = [new Map(), null];
    if (walk) stopWalk();
  }
  if (asked !== null && drilled.due && $("p-scale").offsetParent) {
    drilled.due = false;
    startWalk(0, steps.findIndex((step) => step.commas === asked));
  }
  const makam = new Map(options.makams).get(grid.makam);
  const name = settings.tuning === "aeu" ? makam : tuningName();
  setText($("p-scale-name"), name ? t("p_scale_on", { name, hz: number(grid.karar_hz, 1) }) : t("p_choose"));
}

function prompt() {
  if (walk) return t(toneSounding() ? "p_listen" : "p_hold", { perde: target().name });
  const held = [...results.values()].filter((commas) => commas !== null).length;
  return t(closing ?? "p_press", { held, count: steps.length });
}

function caption(step, result) {
  if (result === null) return t("p_skipped");
  if (result !== undefined) return `✓ ${number(result, 1)}`;
  return step.role ? t(`role_${step.role}`) : commasText(step.commas);
}

function follow(state) {
  const note = sounding(state);
  if (walk) {
    const step = target();
    const commas = note && !toneSounding() && state.now.f0_hz ? inOctaveOf(step, note.commas) : null;
    const inTune = commas !== null && verdict({ step, commas }) === "in_tune";
    walk.hold.hear(state.now.time_s, inTune ? commas : null);
    if (walk.hold.share === 1) next(walk.hold.commas);
  }
  steps.forEach((step, index) => {
    const button = $("p-scale").children[index];
    const aimed = index === walk?.index;
    const held = !aimed && results.get(index) != null;
    setAttribute(button, "aria-current", aimed && "step");
    setAttribute(button, "data-state", held ? "held" : step.commas === note?.step.commas ? "sounding" : "");
    setText(button.children[1], caption(step, aimed ? undefined : results.get(index)));
    button.lastElementChild.style.transform = `scaleX(${aimed ? walk.hold.share : 0})`;
  });
  setText($("p-prompt"), prompt());
}

export function startScale() {
  $("p-up").addEventListener("click", () => startWalk(1, 0));
  $("p-down").addEventListener("click", () => startWalk(-1, steps.length - 1));
  $("p-skip").addEventListener("click", () => next(null));
  $("p-quit").addEventListener("click", stopWalk);
  on("grid settings options", layOut);
  on("now grid settings options", follow);
}
