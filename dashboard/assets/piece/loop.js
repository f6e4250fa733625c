// Practising some bars: hear them, sing them back, see how it went, and go round again.

import { configure, control, request } from "../core/api.js";
import { $, fillSelect, setButton, setText } from "../core/dom.js";
import { contour, on, state } from "../core/feed.js";
import { language, number, onLanguage, percent, t } from "../core/language.js";
import { pause } from "../practice/player.js";
import { afterTap, countIn, noteAt, passageOf } from "./passage.js";
import { markBars, markRound, moveCursor, onSheet, revealBar, sheet } from "./sheet.js";
import { sound, wakeSound } from "./synth.js";

/** @import { Bars, Passage } from "./passage.js" */
/** @import { NoteVerdict, Sheet } from "./sheet.js" */
/** @typedef {{ time_s: number[], f0_hz: number[] }} Heard */

const ECHO_S = 0.5; // for the room to fall quiet, and the microphone's sound to get here
const ENDING_SILENCE_S = 1.5;
const MOST_SILENT_ROUNDS = 2;
const LONGEST_ROUND_S = 90; // as `dashboard/piece/routes.py` has it
const PAUSE_S = 1.5;

/** @type {Bars | null} */
let picked = null;
/** @type {{ kind: "hear" | "loop" } | null} */
let session = null;
/** @type {number | null} */
let own_karar_hz = null;
let octave = 0;
let prompt = () => "";

/** Whether the loop has the cursor, and the microphone may be hearing its sound. */
export const practising = () => session !== null;

/** Has the server load what judging needs, while she is still playing. */
export const prepareJudging = () =>
  request("POST", "/api/piece/prepare", undefined, { quietly: true });

/**
 * Remembers the pitch at which she sang this piece.
 * @param {number} hz
 */
export function heardKarar(hz) {
  if (session || hz === own_karar_hz) return;
  own_karar_hz = hz;
  show();
}

/** @param {Sheet} piece */
function kararHz(piece) {
  const chosen = piece.karars_hz[$("pc-ahenk").value];
  const known = own_karar_hz ?? state.settings.tonic_hz ?? piece.karars_hz[state.settings.ahenk];
  return (chosen ?? known) * 2 ** octave;
}

const speed = () => $("pc-tempo").valueAsNumber / 100;
const clicking = () => $("pc-click").checked && !$("pc-click").disabled;

function show() {
  if (!sheet) return;
  for (const end of /** @type {const} */ (["first", "last"])) {
    $(`pc-${end}`).max = String(sheet.bars.length);
    $(`pc-${end}`).value = String(picked?.[end] ?? "");
  }
  const bars = picked ? sheet.bars.slice(picked.first - 1, picked.last) : sheet.bars;
  $("pc-click").disabled = !bars.some(({ beats_s }) => beats_s.length); // free time has no beat
  $("pc-view").dataset.picked = String(picked !== null);
  const bpm = number(sheet.quarters_per_minute * speed());
  setText($("pc-tempo-text"), t("pc_tempo_is", { share: percent(speed()), bpm }));
  for (const [kind, icon] of Object.entries({ hear: "play", loop: "reset" })) {
    const running = session?.kind === kind;
    setButton($(`pc-${kind}`), t(running ? "pc_stop" : `pc_${kind}`), running ? "stop" : icon);
  }
  const hint = $("pc-view").dataset.pane === "review" ? "pc_tap_hint" : "pc_pick_hint";
  setText($("pc-prompt"), prompt() || t(picked ? "pc_picked_hint" : hint));
  const own = own_karar_hz ? "pc_as_i_sang" : "pc_as_set";
  fillSelect($("pc-ahenk"), [["", t(own)], ...(state.options?.ahenks ?? [])]);
  setText($("pc-karar"), t("pc_karar_is", { hz: number(kararHz(sheet)) }));
}

/** @param {() => string} words Asked again when the language changes. */
function say(words) {
  prompt = words;
  show();
}

export function stopLoop() {
  session = null;
  delete $("pc-loop-card").dataset.turn;
  say(() => "");
}

/**
 * @param {Bars | null} bars
 * @param {string} remark What there is to say of them.
 */
export function pickBars(bars, remark = "") {
  picked = bars;
  markBars(bars);
  markRound(null);
  stopLoop();
  say(() => remark);
}

/** @param {number} bar */
export const tapBar = (bar) => pickBars(afterTap(picked, bar));

/**
 * Calls `done()` at each paint until it is true. Resolves to false if she stopped meanwhile.
 * @param {() => boolean} done
 * @returns {Promise<boolean>}
 */
function until(done) {
  const own = session;
  return new Promise((resolve) => {
    const check = () => {
      if (session !== own) resolve(false);
      else if (done()) resolve(true);
      else requestAnimationFrame(check);
    };
    check();
  });
}

/** @param {number} duration_s */
function wait(duration_s) {
  const end = performance.now() + 1000 * duration_s;
  return until(() => performance.now() >= end);
}

/**
 * @param {Passage} passage
 * @param {number} karar_hz
 */
async function playModel(passage, karar_hz) {
  const playing = sound(passage, { karar_hz, click: clicking() });
  const finished = await until(() => {
    moveCursor(noteAt(passage.tones, Math.max(playing.time_s(), 0)));
    return playing.time_s() >= passage.duration_s + ECHO_S;
  });
  playing.stop();
  return finished;
}

/**
 * Her turn. With a click it lasts as long as the bars do; without, until she falls silent.
 * @param {Passage} passage
 * @param {Passage | null} leadIn Clicks to begin with, if she sings to a click.
 * @returns {Promise<Heard | null>}
 */
async function listen(passage, leadIn) {
  const { tones, duration_s } = passage;
  const [first, last] = [tones[0].note, tones[tones.length - 1].note];
  const counting = leadIn && sound(leadIn, { click: true });
  const beat = leadIn && sound(passage, { click: true, after_s: leadIn.duration_s });
  moveCursor(first);
  const ready = await until(() => !beat || beat.time_s() > -0.2);
  /** @type {Heard} */
  const heard = { time_s: [], f0_hz: [] };
  const [start_s, startedAt] = [state.now.time_s, performance.now()];
  let [newest_s, voiced_s] = [start_s, 0];
  const isOver = () => {
    contour.since(newest_s + 1e-6, (/** @type {number} */ time_s, /** @type {number} */ hz) => {
      if (hz) voiced_s += time_s - newest_s;
      newest_s = time_s;
      heard.time_s.push(Math.round(1e4 * (time_s - start_s)) / 1e4);
      heard.f0_hz.push(Math.round(100 * hz) / 100);
    });
    if (beat) {
      moveCursor(noteAt(tones, Math.max(beat.time_s(), 0)));
      return beat.time_s() > duration_s + ECHO_S;
    }
    const note = state.now.place?.note ?? -1;
    if (note >= first && note <= last) moveCursor(note);
    const taken_s = (performance.now() - startedAt) / 1000;
    const sung = voiced_s > 0.5 * duration_s || taken_s > duration_s + 4;
    return (sung && state.now.silence_s > ENDING_SILENCE_S) || taken_s > 2 * duration_s + 6;
  };
  if (ready) request("POST", "/api/place", { note: first }, { quietly: true });
  const finished = ready && (await until(isOver));
  counting?.stop();
  beat?.stop();
  return finished ? heard : null;
}

/**
 * @param {Sheet} piece
 * @param {Bars} bars
 */
async function goRound(piece, bars) {
  const card = $("pc-loop-card");
  let outcome = "";
  for (let round = 1, silent = 0; silent < MOST_SILENT_ROUNDS; round++) {
    const [passage, karar_hz] = [passageOf(piece, bars, speed()), kararHz(piece)];
    if (passage.duration_s > LONGEST_ROUND_S) return "pc_too_long";
    card.dataset.turn = "model";
    say(() => `${outcome} ${t("pc_listen", { round })}`);
    if (!(await playModel(passage, karar_hz))) return null;
    card.dataset.turn = "hers";
    markRound([]);
    const click = clicking();
    say(() => t(click ? "pc_your_turn_click" : "pc_your_turn"));
    const heard = await listen(passage, click ? countIn(piece, bars.first, speed()) : null);
    if (!heard) return null;
    say(() => t("pc_reviewing"));
    const own = session;
    const sent = { name: piece.name, ...bars, karar_hz, language, ...heard };
    /** @type {{ notes: NoteVerdict[], text: string } | null | undefined} */
    const judged = await request("POST", "/api/piece/round", sent);
    if (session !== own) return null;
    if (judged === undefined) return "";
    silent = judged ? 0 : silent + 1;
    outcome = judged?.text ?? t("pc_heard_nothing");
    markRound(judged?.notes ?? []);
    moveCursor(null);
    card.dataset.turn = "model";
    say(() => outcome);
    if (!(await wait(PAUSE_S))) return null;
  }
  return "pc_stopped_silent";
}

/** @param {"hear" | "loop"} kind */
export async function begin(kind) {
  if (!sheet) return;
  if (kind === "loop" && !picked) return say(() => t("pc_pick_first"));
  const [piece, bars] = [sheet, picked ?? { first: 1, last: sheet.bars.length }];
  const { source, take } = state.now;
  if (kind === "loop" && source.kind !== "microphone") {
    return say(() => t("pc_needs_microphone"));
  }
  wakeSound();
  pause();
  if (source.audible && source.state === "running" && !take?.recording) {
    control("pause", { paused: true });
  }
  if (state.settings.piece !== piece.name) configure({ piece: piece.name });
  session = { kind };
  say(() => "");
  $("pc-stand").scrollIntoView({ block: "nearest" });
  revealBar(bars.first);
  if (kind === "loop") prepareJudging();
  let ending = /** @type {string | null} */ ("");
  if (kind === "loop") ending = await goRound(piece, bars);
  else if (!(await playModel(passageOf(piece, bars, speed()), kararHz(piece)))) ending = null;
  if (ending === null) return;
  stopLoop();
  moveCursor(null);
  if (ending) say(() => t(ending));
}

function typedBars() {
  if (!sheet) return;
  const count = sheet.bars.length;
  const typed = ["first", "last"]
    .map((end) => $(`pc-${end}`).valueAsNumber)
    .filter(Number.isFinite)
    .map((bar) => Math.min(Math.max(Math.round(bar), 1), count));
  pickBars(typed.length ? { first: typed[0], last: Math.max(...typed) } : null);
  if (picked) revealBar(picked.first);
}

export function startLoop() {
  $("pc-tempo").value = "100";
  $("pc-tempo").addEventListener("input", show);
  $("pc-ahenk").addEventListener("change", show);
  for (const end of ["first", "last"]) $(`pc-${end}`).addEventListener("change", typedBars);
  for (const [id, step] of Object.entries({ "pc-lower": -1, "pc-higher": 1 })) {
    $(id).addEventListener("click", () => {
      octave = Math.min(Math.max(octave + step, -2), 2);
      show();
    });
  }
  for (const kind of /** @type {const} */ (["hear", "loop"])) {
    const button = $(`pc-${kind}`);
    button.lastElementChild?.removeAttribute("data-t");
    button.addEventListener("click", () => (session?.kind === kind ? stopLoop() : begin(kind)));
  }
  onSheet(() => {
    own_karar_hz = null;
    pickBars(null);
  });
  onLanguage(show);
  on("settings options grid", show);
  on("lost", () => state.lost && stopLoop());
  document.addEventListener("visibilitychange", () => document.hidden && stopLoop());
}
