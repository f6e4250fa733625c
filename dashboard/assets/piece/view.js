// The piece view. The address, `#piece/PANE/TAKE`, says what it shows.

import { request } from "../core/api.js";
import { $, setAttribute, setButton, setText } from "../core/dom.js";
import { on, state } from "../core/feed.js";
import { clock, onLanguage, t } from "../core/language.js";
import { pause } from "../practice/player.js";
import { showFollow, startFollow } from "./follow.js";
import { showLibrary, startLibrary } from "./library.js";
import { prepareJudging, startLoop, stopLoop, tapBar } from "./loop.js";
import { leaveReview, playBar, showReview, startReview, takeUrl } from "./review.js";
import { markRound, moveCursor, onSheet, sheet, startSheet } from "./sheet.js";

/** @type {Record<string, (take: string) => void>} */
const PANES = { follow: showFollow, review: showReview, library: showLibrary };

/** The pane is null while another view is shown. */
function address() {
  const [view, asked, take = ""] = location.hash.slice(1).split("/");
  const pane = Object.hasOwn(PANES, asked) ? asked : "follow";
  const decoded = new URLSearchParams(`id=${take}`).get("id") ?? "";
  return { pane: view === "piece" ? pane : null, take: decoded };
}

function show() {
  const { pane, take } = address();
  leaveReview();
  if (!pane || !state.settings) return;
  $("pc-view").dataset.pane = pane;
  stopLoop();
  for (const name in PANES) {
    setAttribute($(`pc-tab-${name}`), "aria-current", name === pane && "page");
  }
  PANES[pane](take);
}

function showHeading() {
  $("pc-view").dataset.sheet = String(sheet !== null);
  setText($("pc-title"), sheet?.title ?? "");
  setText($("pc-about"), sheet?.about ?? "");
}

/** @type {Map<string, number>} For how many updates each piece was followed during the take. */
const followed = new Map();

async function toggleRecording() {
  const wanted = !state.now.take?.recording;
  const [piece] = [...followed].sort((a, b) => b[1] - a[1])[0] ?? [];
  const id = await request("POST", "/api/practice/record", { wanted });
  if (!id) return;
  if (wanted) prepareJudging();
  else if (piece) await request("PATCH", takeUrl(id), { piece });
  location.hash = wanted ? "#piece" : `#piece/review/${encodeURIComponent(id)}`;
}

function startRecorder() {
  const button = $("pc-record");
  let busy = false;
  button.lastElementChild?.removeAttribute("data-t");
  button.addEventListener("click", async () => {
    if (busy) return;
    busy = true;
    await toggleRecording();
    busy = false;
  });
  on("now", () => {
    const { recording = false, duration_s = 0 } = state.now.take ?? {};
    const name = Number.isInteger(state.now.place?.note) && state.piece?.name;
    if (!recording) followed.clear();
    else if (name) followed.set(name, (followed.get(name) ?? 0) + 1);
    const text = recording ? t("p_recording", { time: clock(duration_s) }) : t("p_record");
    setButton(button, text, recording ? "stop" : "record");
    setAttribute(button, "data-recording", recording);
  });
}

export function start() {
  onSheet(showHeading);
  startSheet((bar) => (address().pane === "review" ? playBar(bar) : tapBar(bar)));
  startLoop();
  startFollow(() => address().pane === "follow");
  startReview();
  startLibrary();
  startRecorder();
  /** @type {boolean | undefined} */
  let theoryOnly;
  on("settings", () => {
    if (theoryOnly !== state.settings.theory_only) show();
    theoryOnly = state.settings.theory_only;
  });
  onLanguage(show);
  addEventListener("hashchange", () => {
    pause();
    stopLoop();
    moveCursor(null);
    markRound(null);
    show();
  });
}
