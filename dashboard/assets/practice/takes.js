// The list of takes, and the button that records one.

import { request } from "../core/api.js";
import { $, element, setAttribute, setButton, setText } from "../core/dom.js";
import { on, state } from "../core/feed.js";
import { clock, language, onLanguage, t } from "../core/language.js";

/** `takes` are newest first. `others` are the demo pieces and uploads, as `[key, name]`. */
export const library = { takes: [], others: [] };
let changed;

export const takeUrl = (take) => `/api/practice/takes/${encodeURIComponent(take.id)}`;
export const keyOf = (take) => `take:${take.id}`;
export const soundUrl = (key) => `/api/practice/sound?${new URLSearchParams({ key })}`;
export const address = (pane, id) => `#practice/${pane}${id ? `/${encodeURIComponent(id)}` : ""}`;

export const nameOf = ({ name, makam_name }) =>
  name || t(makam_name ? "p_unnamed_in" : "p_unnamed", { makam: makam_name });

const when = ({ started }) =>
  new Date(started).toLocaleString(language, { day: "numeric", month: "short", hour: "2-digit", minute: "2-digit", hourCycle: "h23" });

/** Every recording but `take`, as `[key, name]` pairs. */
export const recordingsBeside = (take) => [
  ...library.takes.filter(({ id }) => id !== take.id).map((other) => [keyOf(other), `${nameOf(other)} · ${when(other)}`]),
  ...library.others,
];

export async function reload() {
  const answer = await request("GET", "/api/practice/takes");
  if (!answer) return;
  Object.assign(library, answer);
  list();
}

function list() {
  const focused = document.activeElement.dataset.id;
  const rows = library.takes.map((take) => {
    const facts = [when(take), take.name && take.makam_name].filter(Boolean).join(" · ");
    const parts = [["b", nameOf(take)], ["span", clock(take.duration_s)], ["small", facts]];
    const link = element("a", {}, ...parts.map(([name, text]) => element(name, {}, text)));
    link.dataset.id = take.id;
    return element("li", {}, link);
  });
  $("p-list").replaceChildren(...rows);
  $("p-none").hidden = rows.length > 0;
  setText($("p-folder"), t("p_folder", { folder: library.folder }));
  changed();
  rows.find((row) => row.firstChild.dataset.id === focused)?.firstChild.focus();
}

/** Points the list's links at `pane`, and marks the take that is open. */
export function markTake(pane, take) {
  for (const link of $("p-list").querySelectorAll("a")) {
    link.href = address(pane, link.dataset.id);
    setAttribute(link, "aria-current", link.dataset.id === take?.id);
  }
}

function startRecorder() {
  const button = $("p-record");
  let busy = false;
  delete button.lastElementChild.dataset.t;
  button.addEventListener("click", async () => {
    if (busy) return;
    busy = true;
    const wanted = !state.now.take?.recording;
    const id = await request("POST", "/api/practice/record", { wanted });
    busy = false;
    if (!id) return;
    if (wanted) request("POST", "/api/practice/prepare", undefined, { quietly: true });
    else await reload();
    location.hash = wanted ? address("practise") : address("review", id);
  });
  let was;
  on("now", ({ now: { take } }) => {
    const recording = Boolean(take?.recording);
    const text = recording ? t("p_recording", { time: clock(take.duration_s) }) : t("p_record");
    setButton(button, text, recording ? "stop" : "record");
    setAttribute(button, "data-recording", recording);
    if (was && !recording) reload(); // another page, or a full disk, may have ended it
    was = recording;
  });
}

/** Calls `onChange` after each new listing. */
export function startTakes(onChange) {
  changed = onChange;
  startRecorder();
  onLanguage(list);
  let wasConnected;
  on("connected", ({ connected }) => {
    if (connected && !wasConnected) reload();
    wasConnected = connected;
  });
}
