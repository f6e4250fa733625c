// The scale as keys to hear, and the exercise of stepping through it.

import { configure } from "../core/api.js";
import { $, element, setAttribute, setText } from "../core/dom.js";
import { on, refresh, state } from "../core/feed.js";
import { judge } from "../core/judge.js";
import { language, number, t } from "../core/language.js";
import { toHertz } from "../core/pitch.js";
import { Hold } from "./hold.js";
import { arrowOf, keysOf, routeOf } from "./route.js";
import { tuningName } from "./setup.js";
import { playTone, toneSounding } from "./sounds.js";

let steps = [];
let laidOut;
let results = new Map(); // by index: where a step was held, or null if it was skipped
let walk = null; // { route, index, hold } during the exercise: `route` is the indices to go through
let count = 0; // the length of the last route
let closing = null; // the key of what to say after an exercise
let drilled = null; // the one degree that a report asked for

/** The step that the student is asked to hold, if any. */
export const target = () => walk && steps[walk.index];

export const commasText = (commas) => number(commas, Number.isInteger(commas) ? 0 : 1);
const hear = (step) => playTone(toHertz(step.centre, state.grid));

function goTo(index) {
  if (index !== undefined) {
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
  if (count > 1) return goTo(walk.route[walk.route.indexOf(walk.index) + 1]);
  stopWalk();
  closing = commas === null ? null : "p_drilled";
}

/** `scale` is the commas to ask for, in order. */
function startWalk(scale) {
  const route = routeOf(steps, scale);
  // A guess that moved would take the scale from under the student.
  configure({ makam: state.grid.makam ?? state.settings.makam, tonic_hz: state.grid.karar_hz });
  [walk, count, results, closing] = [{ route }, route.length, new Map(), null];
  showButtons();
  $("p-skip").focus();
  if ($("p-tuner").getBoundingClientRect().bottom > 0.8 * innerHeight) $("p-scale-card").scrollIntoView();
  goTo(route[0]);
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
  const onclick = () => (walk?.route.includes(index) ? goTo(index) : hear(steps[index]));
  const parts = ["b", "small", "i"].map((name) => element(name));
  setText(parts[0], step.name);
  return element("button", { className: `key ${step.role}`, onclick }, ...parts);
}

function layOut({ grid, settings, options }) {
  const asked = grid.makam === drilled?.makam && grid.karar_hz === drilled.tonic_hz ? drilled.commas : null;
  steps = keysOf(grid, asked);
  const now = String([steps.map((step) => [step.name, step.commas, step.role]), grid.ascending, grid.descending]);
  if (laidOut !== now) {
    laidOut = now;
    $("p-scale").replaceChildren(...steps.map(key));
    [results, closing] = [new Map(), null];
    if (walk) stopWalk();
  }
  if (asked !== null && drilled.due && $("p-scale").offsetParent) {
    drilled.due = false;
    startWalk([asked]);
  }
  const makam = new Map(options.makams).get(grid.makam);
  const name = settings.tuning === "aeu" ? makam : tuningName();
  setText($("p-scale-name"), name ? t("p_scale_on", { name, hz: number(grid.karar_hz, 1) }) : t("p_choose"));
  setText($("p-caveat"), grid.caveat?.[language] ?? "");
}

function prompt() {
  if (walk) return t(toneSounding() ? "p_listen" : "p_hold", { perde: target().name });
  const held = [...results.values()].filter((commas) => commas !== null).length;
  return t(closing ?? "p_press", { held, count });
}

function caption(step, result) {
  if (result === null) return t("p_skipped");
  if (result !== undefined) return `✓ ${number(result, 1)}`;
  return `${step.role ? t(`role_${step.role}`) : commasText(step.commas)} ${arrowOf(state.grid, step.commas)}`.trim();
}

function follow(state) {
  const note = judge(state, null);
  if (walk) {
    const sung = !toneSounding() && state.now.f0_hz ? judge(state, target()) : null;
    walk.hold.hear(state.now.time_s, sung?.verdict === "in_tune" ? sung.commas : null);
    if (walk.hold.share === 1) next(walk.hold.commas);
  }
  steps.forEach((step, index) => {
    const button = $("p-scale").children[index];
    const aimed = index === walk?.index;
    const held = !aimed && results.get(index) != null;
    setAttribute(button, "aria-current", aimed && "step");
    const passed = walk && !walk.route.includes(index);
    const sounding = step.commas === note?.step.commas;
    setAttribute(button, "data-state", held ? "held" : sounding ? "sounding" : passed ? "passed" : "");
    setText(button.children[1], caption(step, aimed ? undefined : results.get(index)));
    button.lastElementChild.style.transform = `scaleX(${aimed ? walk.hold.share : 0})`;
  });
  setText($("p-prompt"), prompt());
}

export function startScale() {
  $("p-up").addEventListener("click", () => startWalk(state.grid.ascending));
  $("p-down").addEventListener("click", () => startWalk(state.grid.descending));
  $("p-skip").addEventListener("click", () => next(null));
  $("p-quit").addEventListener("click", stopWalk);
  on("grid settings options", layOut);
  on("now grid settings options", follow);
}
