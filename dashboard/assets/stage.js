// The stage: the melody, the perde and the makam, for someone who has just walked in.

import { $, laidOut, setAttribute, setText } from "./core/dom.js";
import { on } from "./core/feed.js";
import { language, startLanguage, t } from "./core/language.js";
import { startNotices } from "./core/notices.js";
import "./core/words.js";
import { Trace } from "./draw/trace.js";

const POINTER_MS = 3000;
const UNSUNG_S = 8; // by then the last phrase has all but left the screen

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

function scene({ now, reading }) {
  const { kind } = now.source;
  if (kind === "demo") return now.inviting ? "attracting" : "playing";
  const unsung = kind === "microphone" && !reading.makam && now.silence_s > UNSUNG_S;
  return now.inviting || unsung ? "inviting" : "playing";
}

await laidOut;
startLanguage();
startNotices();
startChrome();
const trace = new Trace($("trace"), { grand: true });
on("now grid reading", (state) => {
  const { label, source } = state.now;
  trace.draw(state);
  setText($("perde"), label?.perde ?? "");
  setText($("demo-label"), source.kind === "demo" ? t("source_demo", source) : "");
  setAttribute($("page"), "data-scene", scene(state));
});
on("reading", ({ reading }) => {
  setText($("makam"), reading.name ?? t("listening"));
  setText($("about"), reading.makam ? (reading.about?.[language] ?? "") : t("stage_listening"));
  setAttribute($("caption"), "data-firm", reading.makam !== null);
});
