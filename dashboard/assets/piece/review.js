// A take against its score: the notes in colour, the bars to practise first, and her own sound.

import { request } from "../core/api.js";
import { $, element, fillSelect, setButton, setText } from "../core/dom.js";
import { state } from "../core/feed.js";
import { clock, language, number, percent, t } from "../core/language.js";
import { onPlayer, pause, play, setLoop, setSlow } from "../practice/player.js";
import { tellDash } from "./dash.js";
import { begin, heardKarar, pickBars, practising, stopLoop } from "./loop.js";
import { noteAt } from "./passage.js";
import { markTake, moveCursor, revealBar, sheet, showSheet } from "./sheet.js";

/** @import { TimedNote } from "./passage.js" */
/** @import { NoteVerdict } from "./sheet.js" */
/** @typedef {{ id: string, name: string, started: string, duration_s: number, piece: string | null, title: string }} ListedTake */
/**
 * @typedef {object} Review As `dashboard/piece/jobs.py` sends it.
 * @property {string} summary
 * @property {number | null} share
 * @property {number | null} karar_hz
 * @property {Record<string, number>} counts
 * @property {NoteVerdict[]} notes
 * @property {TimedNote[]} path
 * @property {Record<number, { start_s: number, end_s: number, text: string }>} bars
 * @property {{ number: number, heading: string, text: string }[]} first
 * @property {string} praise For when no bar needs practice.
 */

const LEAD_S = 0.15;
/** @type {Intl.DateTimeFormatOptions} */
const WHEN = {
  day: "numeric",
  month: "short",
  hour: "numeric",
  minute: "numeric",
  hourCycle: "h23",
};

/** @type {ListedTake | undefined} */
let take;
/** @type {Review | null} */
let review = null;
let visit = 0;
let tapped = 0;
let playback = { time_s: 0, playing: false };

/** @param {string} id */
export const takeUrl = (id) => `/api/piece/takes/${encodeURIComponent(id)}`;

/** @param {ListedTake} listed */
function describe({ name, title, started, duration_s }) {
  const when = new Date(started).toLocaleString(language, WHEN);
  return [when, clock(duration_s), name || title || t("pc_no_piece")].join(" · ");
}

/**
 * Plays her take from a bar on, or else just that bar. A second tap on it stops the sound.
 * @param {number} bar
 */
export function playBar(bar, alone = false) {
  const played = review?.bars[bar];
  if (!alone && playback.playing && bar === tapped) return pause();
  tapped = bar;
  pickBars({ first: bar, last: bar }, played?.text ?? t("pc_not_played"));
  if (!take || !played) return pause();
  play(`take:${take.id}`, played.start_s - LEAD_S, alone ? played.end_s : Infinity);
}

/** @param {Review["first"][number]} bar */
function advice({ number, heading, text }) {
  /** @type {(key: string, act: () => void) => HTMLElement} */
  const button = (key, act) => element("button", { className: "button", onclick: act }, t(key));
  const hear = button("pc_hear_mine", () => {
    revealBar(number);
    playBar(number, true);
  });
  const practise = button("pc_practise", () => {
    pickBars({ first: number, last: number });
    begin("loop");
  });
  const buttons = element("div", { className: "row" }, hear, practise);
  return element("li", {}, element("b", {}, heading), element("p", {}, text), buttons);
}

/** @param {Review} found */
function showFindings(found) {
  setText($("pc-share"), found.share === null ? "–" : percent(found.share));
  setText($("pc-summary"), found.summary);
  for (const [verdict, count] of Object.entries(found.counts)) {
    setText($(`pc-count-${verdict.replace(" ", "-")}`), number(count));
  }
  $("pc-first-bars").replaceChildren(...found.first.map(advice));
  setText($("pc-praise"), found.praise);
  markTake(found.path.length ? found : null);
  if (found.karar_hz) heardKarar(found.karar_hz);
  const [opening] = found.path;
  const bar = found.first[0]?.number ?? sheet?.notes[opening?.note]?.bar;
  if (bar) revealBar(bar);
}

/** @param {string} text Empty once there is a review to show. */
function explainWait(text) {
  setText($("pc-review-text"), text);
  $("pc-findings").hidden = text !== "";
}

/** Leaves the notation as it was written, and drops any answer still to come. */
export function leaveReview() {
  visit++;
  if (review) markTake(null);
  review = null;
}

/** @param {string} id The newest take of a piece is shown if there is no such take. */
export async function showReview(id) {
  leaveReview();
  setSlow(false); // the practice view's, whose buttons are not here
  setLoop();
  const own = visit;
  /** @type {ListedTake[]} */
  const takes = (await request("GET", "/api/piece/takes")) ?? [];
  if (own !== visit) return;
  take = takes.find((other) => other.id === id) ?? takes.find(({ piece }) => piece) ?? takes[0];
  fillSelect(
    $("pc-take"),
    takes.map((other) => [other.id, describe(other)]),
    take?.id,
  );
  $("pc-take-row").hidden = !take;
  $("pc-assign").setAttribute("href", `#piece/library/${encodeURIComponent(take?.id ?? "")}`);
  if (take && !take.piece) {
    explainWait(t("pc_finding"));
    showSheet(null);
    const { id: unnamed } = take;
    const named = await request("POST", `${takeUrl(unnamed)}/find`);
    if (own !== visit) return;
    if (named) return showReview(unnamed);
  }
  if (!take?.piece || !take.title) {
    explainWait(t(take?.piece ? "pc_score_gone" : take ? "pc_which_piece" : "pc_no_takes"));
    return showSheet(null);
  }
  const { id: shownId, piece } = take;
  explainWait(t("pc_reviewing"));
  await showSheet(piece);
  /** @type {Review | undefined} */
  const found = await request("GET", `${takeUrl(shownId)}/review?language=${language}`);
  if (own !== visit) return;
  if (!found) return explainWait(t("request_failed"));
  review = found;
  explainWait("");
  showFindings(found);
  for (const kind of ["html", "json"]) {
    $(`pc-save-${kind}`).setAttribute(
      "href",
      `${takeUrl(shownId)}/save/${kind}?language=${language}`,
    );
  }
  tellDash("pc-progress-of", { piece, language, theory_only: state.settings.theory_only, visit });
}

export function startReview() {
  const button = $("pc-play");
  const label = () =>
    setButton(
      button,
      t(playback.playing ? "pause" : "pc_play_mine"),
      playback.playing ? "pause" : "play",
    );
  $("pc-take").addEventListener("change", () => {
    location.hash = `#piece/review/${encodeURIComponent($("pc-take").value)}`;
  });
  button.addEventListener("click", () => {
    if (playback.playing || !take || !review) return pause();
    stopLoop();
    const resumes = playback.time_s > 0 && playback.time_s < take.duration_s - 1;
    play(`take:${take.id}`, resumes ? playback.time_s : (review.path[0]?.start_s ?? 0) - LEAD_S);
  });
  onPlayer((/** @type {{ key: string, time_s: number, playing: boolean }} */ now) => {
    const ours = now.key === `take:${take?.id}`;
    playback = ours ? now : { time_s: 0, playing: false };
    label();
    if (review && ours && !practising()) moveCursor(noteAt(review.path, now.time_s + LEAD_S));
  });
}
