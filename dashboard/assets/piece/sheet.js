// The notation: lines that the server has engraved, under a cursor, chosen bars and verdicts.

import { request } from "../core/api.js";
import { $, element } from "../core/dom.js";
import { state } from "../core/feed.js";
import { t } from "../core/language.js";
import { withRound } from "./passage.js";

/** @import { Bars, Music } from "./passage.js" */
/**
 * @typedef {object} Line As `dsp/notation/engraving.py` has it.
 * @property {string} svg
 * @property {[number: number, left: number, right: number][]} bars
 * @property {[note: number, first: boolean, x: number, sign_y: number][]} heads
 */
/**
 * @typedef {object} Heading
 * @property {string} name
 * @property {string} title
 * @property {string} about
 * @property {number} quarters_per_minute
 * @property {Record<string, number>} karars_hz By ahenk.
 */
/** @typedef {Heading & Music & { lines: Line[] }} Sheet */
/** @typedef {{ note: number, verdict: string, text: string }} NoteVerdict */
/**
 * @typedef {object} TakeMarks
 * @property {NoteVerdict[]} notes
 * @property {Record<number, unknown>} bars Those that she played, by number.
 * @property {{ number: number }[]} first The bars to practise, worst first.
 */
/** @typedef {{ line: HTMLElement, x: number, sign_y: number, groups: Element[] }} DrawnNote */

const SPACE_PX = { phone: 7.6, wider: 9.4 };
const ZOOM_STEP = 1.18;
const HANDS_OFF_MS = 4000; // after she has scrolled, before the lines turn by themselves again
/** @type {Record<string, string>} */
const SIGNS = { sharp: "▲", flat: "▼", wrong: "✕", "left out": "○" };

/** @type {Sheet | null} */
export let sheet = null;
/** @type {Map<number, DrawnNote>} */
const drawn = new Map();
const cursor = element("div", { id: "pc-cursor" });
/** @type {{ note: number | null, bars: Bars | null, take: TakeMarks | null, round: NoteVerdict[] | null }} */
const marked = { note: null, bars: null, take: null, round: null };
/** @type {(() => void)[]} */
const listeners = [];
/** @type {string | null} */
let wanted = null;
let asked = "";
let zoom = 0;
let topBar = 1;
let touchedAt = -Infinity;

/** @param {number} share */
const percent = (share) => `${100 * share}%`;

/**
 * Calls `listener` whenever another piece, or none, is on the stand.
 * @param {() => void} listener
 */
export const onSheet = (listener) => listeners.push(listener);

/**
 * Puts a piece on the stand. It is engraved anew only if the room for it has changed.
 * @param {string | null} name
 */
export async function showSheet(name = wanted) {
  wanted = name;
  if (!name) {
    asked = "";
    return draw(null);
  }
  const width_px = $("pc-stand").clientWidth;
  if (!width_px) return;
  const space_px =
    SPACE_PX[Math.min(width_px, innerHeight) < 560 ? "phone" : "wider"] * ZOOM_STEP ** zoom;
  const spaces = Math.min(Math.max(4 * Math.round(width_px / space_px / 4), 32), 240);
  const query = new URLSearchParams({ name, spaces: String(spaces) });
  const key = `${query} ${state.settings.theory_only}`;
  if (key === asked) return;
  asked = key;
  $("pc-sheet").ariaBusy = "true";
  const answer = await request("GET", `/api/piece/sheet?${query}`);
  if (key !== asked) return;
  draw(answer ?? null);
}

/** @param {Sheet | null} next */
function draw(next) {
  const another = next?.name !== sheet?.name;
  sheet = next;
  drawn.clear();
  $("pc-sheet").ariaBusy = "false";
  $("pc-sheet").replaceChildren(...(sheet?.lines ?? []).map(drawLine));
  if (another) {
    Object.assign(marked, { note: null, bars: null, take: null, round: null });
    topBar = 1;
    for (const listener of listeners) listener();
  }
  const { note, bars } = marked;
  marked.note = null;
  $("pc-sheet").scrollTo({ top: lineOf(topBar)?.offsetTop ?? 0, behavior: "instant" });
  markBars(bars);
  colour();
  moveCursor(note);
}

/** @param {number} bar */
const lineOf = (bar) => $("pc-sheet").querySelector(`.bar[value="${bar}"]`)?.parentElement;

/** Notes where she is reading, for when the lines are broken anew. */
function rememberPlace() {
  const box = $("pc-sheet");
  const top = [...box.children].find(
    (line) => line.offsetTop + line.offsetHeight / 2 > box.scrollTop,
  );
  if (top) topBar = Number(top.querySelector(".bar").value);
}

/** @param {Line} engraved */
function drawLine({ svg, bars, heads }) {
  const line = element("div", { className: "line" });
  line.innerHTML = svg; // written by an XML serializer, in which titles and lyrics are text
  line.firstElementChild.ariaHidden = "true";
  for (const [number, left, right] of bars) {
    const bar = element("button", { className: "bar", tabIndex: -1, value: number });
    bar.ariaLabel = t("pc_bar", { number });
    Object.assign(bar.style, { left: percent(left), width: percent(right - left) });
    line.append(bar);
  }
  for (const [note, first, x, sign_y] of heads) {
    if (first) drawn.set(note, { line, x, sign_y, groups: [] });
  }
  for (const group of line.querySelectorAll("[data-note]")) {
    drawn.get(Number(group.dataset.note))?.groups.push(group);
  }
  return line;
}

/**
 * Brings a line to the top, so that she sees what comes next. On a tall stand the one before it
 * stays in view too.
 * @param {HTMLElement} line
 */
function turnTo(line) {
  const box = $("pc-sheet");
  const above_px = box.clientHeight > 3.5 * line.offsetHeight ? line.offsetHeight : 0;
  box.scrollTo({ top: line.offsetTop - above_px });
}

/**
 * Null takes the cursor away.
 * @param {number | null} note
 */
export function moveCursor(note) {
  const place = drawn.get(note ?? -1);
  if (note !== marked.note) {
    for (const group of drawn.get(marked.note ?? -1)?.groups ?? []) group.classList.remove("now");
    for (const group of place?.groups ?? []) group.classList.add("now");
    marked.note = note;
    cursor.dataset.note = String(note ?? "");
    if (!place) return cursor.remove();
    const turned = cursor.parentElement !== place.line;
    if (turned) place.line.prepend(cursor);
    cursor.style.left = percent(place.x);
    if (performance.now() - touchedAt > HANDS_OFF_MS) turnTo(place.line);
  }
}

/** @param {number} number */
export function revealBar(number) {
  const line = lineOf(number);
  if (line) turnTo(line);
}

/** @param {Bars | null} bars */
export function markBars(bars) {
  marked.bars = bars;
  for (const bar of $("pc-sheet").querySelectorAll("button")) {
    const number = Number(bar.value);
    bar.ariaPressed = String(bars !== null && number >= bars.first && number <= bars.last);
  }
}

/**
 * Shows how a take went, and veils the bars that it did not reach. Null takes that away.
 * @param {TakeMarks | null} take
 */
export function markTake(take) {
  marked.take = take;
  colour();
}

/**
 * Shows how a try at the chosen bars went, in place of the take's verdicts there.
 * @param {NoteVerdict[] | null} round
 */
export function markRound(round) {
  if (round === marked.round) return;
  marked.round = round;
  colour();
}

/** What is amiss also gets a sign, for those who see no colour. */
function colour() {
  const { take, round, bars } = marked;
  const verdicts = withRound(take?.notes ?? [], round, bars, sheet?.notes ?? []);
  const box = $("pc-sheet");
  for (const bar of box.querySelectorAll(".bar")) {
    bar.classList.toggle("unplayed", take !== null && !(bar.value in take.bars));
    bar.classList.toggle("weak", take?.first.some(({ number }) => number === +bar.value) ?? false);
  }
  for (const sign of box.querySelectorAll(".sign")) sign.remove();
  for (const group of box.querySelectorAll("[data-verdict]")) group.removeAttribute("data-verdict");
  for (const { note, verdict, text } of verdicts) {
    const place = drawn.get(note);
    for (const group of place?.groups ?? []) group.setAttribute("data-verdict", verdict);
    if (!place || !SIGNS[verdict]) continue;
    const sign = element("span", { className: "sign", title: text }, SIGNS[verdict]);
    Object.assign(sign.dataset, { verdict, bar: sheet?.notes[note].bar });
    Object.assign(sign.style, { left: percent(place.x), top: percent(place.sign_y) });
    place.line.append(sign);
  }
}

/** @param {(bar: number) => void} onTap */
export function startSheet(onTap) {
  const box = $("pc-sheet");
  box.addEventListener("click", (/** @type {Event} */ { target }) => {
    if (!(target instanceof HTMLElement)) return;
    const bar = Number(target.dataset.bar ?? target.getAttribute("value"));
    if (bar) onTap(bar);
  });
  let width_px = 0;
  box.addEventListener("scroll", () => box.clientWidth === width_px && rememberPlace());
  for (const kind of ["wheel", "touchmove", "keydown"]) {
    box.addEventListener(kind, () => (touchedAt = performance.now()), { passive: true });
  }
  for (const [id, step] of Object.entries({ "pc-smaller": -1, "pc-larger": 1 })) {
    $(id).addEventListener("click", () => {
      zoom = Math.min(Math.max(zoom + step, -2), 4);
      showSheet();
    });
  }
  /** @type {ReturnType<typeof setTimeout>} */
  let resizing;
  new ResizeObserver(() => {
    clearTimeout(resizing);
    resizing = setTimeout(async () => {
      await showSheet();
      width_px = box.clientWidth;
    }, 200);
  }).observe($("pc-stand"));
}
