// The page's end of `dashboard/feed.py`. It reconnects for ever, and answers a message only once
// it has been painted: a hidden tab paints nothing, so it is sent nothing.

import { Contour } from "./contour.js";
import { onLanguage } from "./language.js";

const RETRY_MS = 1000;
const ANSWER_EVERY = 10; // messages: an answer costs the server as much as an update
const MOST_MISSED = 5; // of the server's heartbeats, which come once a second

/**
 * The latest of each section of `dashboard/wire.py`, and `role`, `connected` and `lost`.
 * @type {Record<string, any>}
 */
export const state = { connected: false, lost: false };
export const contour = new Contour();

const listeners = [];
const changed = new Set();
let socket;
let serial = 0;
let painted = 0;
let answered = 0;
let missed = 0;
let wantsAnalysis = false;
let askedAnalysis = false;
let painting = false;

/**
 * Calls `listener(state)` before the next paint whenever one of the space-separated `sections`
 * has changed, or the language has, provided that all of them have arrived.
 * @param {string} sections
 * @param {(state: any) => unknown} listener
 */
export function on(sections, listener) {
  const entry = { names: sections.split(" "), listener, fresh: true };
  listeners.push(entry);
  schedule();
}

/** The analysis is computed only while some page asks for it. */
export function wantAnalysis(wanted) {
  wantsAnalysis = wanted;
  schedule();
}

/** Runs every listener again, as when a hidden view is shown. */
export function refresh() {
  for (const entry of listeners) entry.fresh = true;
  schedule();
}

function update(sections) {
  Object.assign(state, sections);
  for (const name in sections) changed.add(name);
  schedule();
}

function schedule() {
  if (!painting) requestAnimationFrame(paint);
  painting = true;
}

function paint() {
  painting = false;
  const news = new Set(changed);
  changed.clear();
  for (const entry of listeners) {
    const due = entry.fresh || entry.names.some((name) => news.has(name));
    if (!due || !entry.names.every((name) => name in state)) continue;
    entry.fresh = false;
    try {
      entry.listener(state);
    } catch (error) {
      reportError(error); // one broken panel must not stop the others, or the feed
    }
  }
  painted = serial;
  const due = serial - answered >= ANSWER_EVERY || askedAnalysis !== wantsAnalysis;
  if (socket.readyState === WebSocket.OPEN && due) {
    answered = serial;
    askedAnalysis = wantsAnalysis;
    socket.send(JSON.stringify({ painted: serial, analysis: wantsAnalysis }));
  }
}

function receive({ data }) {
  const { serial: number, frames, ...sections } = JSON.parse(data);
  serial = number;
  missed = 0;
  if (!state.connected || (sections.now && sections.now.epoch !== state.now.epoch)) contour.clear();
  if (!state.connected) update({ connected: true, lost: false });
  contour.add(frames);
  update(sections);
}

function connect() {
  serial = painted = answered = missed = 0;
  askedAnalysis = false;
  socket = new WebSocket(`${location.origin.replace("http", "ws")}/api/feed`);
  socket.onmessage = receive;
  socket.onclose = drop;
}

function drop() {
  socket.onmessage = socket.onclose = null;
  socket.close();
  missed = -Infinity;
  update({ connected: false, lost: true });
  setTimeout(connect, RETRY_MS);
}

// A pulled cable or a frozen server closes nothing. Silence counts only while it is the
// server's turn to speak.
setInterval(() => {
  if (painted === serial && ++missed > MOST_MISSED) drop();
}, RETRY_MS);

onLanguage(refresh);
connect();

// The token is in a cookie by now. Keep it off a screen that others can see.
const address = new URL(location);
address.searchParams.delete("token");
history.replaceState(null, "", address);
