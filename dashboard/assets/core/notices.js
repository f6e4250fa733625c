// What the page says when something is wrong, that it is recording, or that it may only watch.

import { $, setText } from "./dom.js";
import { DriftTeller } from "./drift.js";
import { on } from "./feed.js";
import { clock, explain, number, t } from "./language.js";

const TOAST_MS = 7000;
let toastTimer;

/** Shows a line for a few seconds or, if `lasting`, until the next. An empty one clears it. */
export function toast(text, { alarm = false, lasting = false } = {}) {
  setText($("toast"), text);
  $("toast").classList.toggle("alarm", alarm);
  clearTimeout(toastTimer);
  if (!lasting) toastTimer = setTimeout(() => setText($("toast"), ""), TOAST_MS);
}

function problem({ lost, now }, forVisitors) {
  if (lost) return t("server_lost");
  if (!now) return "";
  const { problem, browser } = now.source;
  if (browser && problem) return explain(problem);
  if (now.input_lost) {
    return `${t("device_lost")} ${forVisitors ? t("device_cure") : explain(problem)}`;
  }
  return explain(problem || now.take?.problem || "");
}

function tellOfDrift() {
  const teller = new DriftTeller();
  on("reading settings", (state) => {
    const line = teller.line(state, { t, number });
    if (line) toast(line);
  });
}

/** `forVisitors` leaves out a singer's drift, and why a device is lost. */
export function startNotices({ forVisitors = false } = {}) {
  const show = (state) => {
    setText($("problem"), problem(state, forVisitors));
    document.body.classList.toggle("lost", state.lost);
  };
  on("role", ({ role }) => document.body.classList.toggle("view-only", role === "view"));
  if (!forVisitors) tellOfDrift();
  on("lost", show);
  on("now", show);
  on("now", ({ now: { take } }) => {
    setText(
      $("recording"),
      take?.recording ? t("recording", { time: clock(take.duration_s) }) : "",
    );
  });
}
