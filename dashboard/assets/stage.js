// The stage: the melody, the perde and the makam, for someone who has just walked in.

import { account } from "./core/account.js";
import { bind, configure } from "./core/api.js";
import { $, laidOut, setAttribute, setName, setNumber, setText } from "./core/dom.js";
import { on } from "./core/feed.js";
import { language, number, startLanguage, t } from "./core/language.js";
import { startNotices } from "./core/notices.js";
import { Trace } from "./draw/trace.js";
import { startMicrophone } from "./microphone/view.js";

const POINTER_MS = 3000;
const RESET_AFTER_S = 20;

function toggleFullScreen() {
  if (document.fullscreenElement) document.exitFullscreen();
  else document.documentElement.requestFullscreen();
}

function startChrome() {
  let timer;
  addEventListener("pointermove", () => {
    document.body.classList.add("pointing");
    clearTimeout(timer);
    timer = setTimeout(() => document.body.classList.remove("pointing"), POINTER_MS);
  });
  $("full-screen").hidden = !document.fullscreenEnabled;
  $("full-screen").addEventListener("click", toggleFullScreen);
  addEventListener("keydown", (event) => event.key === "f" && !event.ctrlKey && toggleFullScreen());

  // A browser lets the lock go when the tab is hidden, and may refuse it, as on a low battery.
  const stayAwake = () => navigator.wakeLock?.request().catch(() => {});
  document.addEventListener("visibilitychange", stayAwake);
  stayAwake();
}

/** A stage always resets. If no silence is set, it sets one for as long as it is open. */
function startSilence() {
  let lent = false;
  on("connected role settings", ({ connected, role, settings }) => {
    setNumber($("reset-after"), settings.reset_after_s);
    $("attract").checked = settings.attract;
    if (connected && role === "control" && settings.reset_after_s === null) {
      lent = true;
      configure({ reset_after_s: RESET_AFTER_S });
    }
  });
  addEventListener("pagehide", () => {
    const body = JSON.stringify({ reset_after_s: null });
    if (lent) navigator.sendBeacon("/api/settings", new Blob([body], { type: "application/json" }));
  });
  const keep = (changes) => {
    lent = false;
    return configure(changes);
  };
  bind("reset-after", ({ valueAsNumber }) => keep({ reset_after_s: valueAsNumber || null }));
  bind("attract", ({ checked }) => keep({ attract: checked }));
}

function scene({ now, histogram }) {
  const unsung = now.source.kind === "microphone" && !now.label && !histogram?.some(Boolean);
  if (!now.inviting && !unsung) return "playing";
  return now.source.kind === "demo" ? "attracting" : "inviting";
}

await laidOut;
startLanguage();
startNotices({ forVisitors: true });
startMicrophone();
startChrome();
startSilence();
const trace = new Trace($("trace"), { grand: true });
on("now grid", (state) => {
  const { label, source, provisional } = state.now;
  trace.draw(state);
  setName($("perde"), label?.perde ?? "");
  setAttribute($("perde"), "data-provisional", provisional);
  const demo = source.kind === "demo" ? t("source_demo", { name: t(source.name) }) : "";
  setText($("demo-label"), demo);
  setAttribute($("page"), "data-scene", scene(state));
});
on("reading", ({ reading }) => {
  const { known, title, detail } = account(reading, { t, number, language });
  setName($("makam"), title);
  setText($("about"), detail);
  setAttribute($("caption"), "data-known", known);
});
on("piece", ({ piece }) => {
  setText($("piece-title"), piece ? [piece.title, piece.composer].filter(Boolean).join(" · ") : "");
});
