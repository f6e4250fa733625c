// The bar of controls under every view.

import { configure, control, upload } from "../core/api.js";
import { $, pickFile, setAttribute, setButton, setText } from "../core/dom.js";
import { on, state } from "../core/feed.js";
import { clock, t } from "../core/language.js";
import { clamp } from "../draw/surface.js";

const ENSEMBLE_METHOD = "melody";
let soloMethod = "auto";

export function seekBy(step_s) {
  const { position_s, duration_s } = state.now.source;
  if (duration_s) control("seek", { position_s: clamp(position_s + step_s, 0, duration_s) });
}

async function playOrPause() {
  const { state: doing } = state.now.source;
  if (doing === "ended") await control("seek", { position_s: 0 });
  control("pause", { paused: doing !== "paused" && doing !== "ended" });
}

function startSources() {
  const open = (file) => upload("/api/file", file);
  $("use-microphone").addEventListener("click", () => control("microphone"));
  $("use-demo").addEventListener("click", () => control("demo"));
  pickFile($("use-file"), $("file"), open);
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    const [file] = event.dataTransfer.files;
    if (!file) return;
    event.preventDefault();
    if (/\.scl$/i.test(file.name)) upload("/api/scala", file);
    else open(file);
  });
  on("now", ({ now: { source } }) => {
    for (const kind of ["microphone", "demo", "file"]) {
      setAttribute($(`use-${kind}`), "aria-pressed", source.kind === kind && !source.browser);
    }
    const next = { paused: "resume", ended: "replay" }[source.state];
    setButton($("pause"), t(next ?? "pause"), next ? "play" : "pause");
    $("pause").disabled = source.state === "ended" && !source.duration_s;
  });
}

function startSeeker() {
  const seek = $("seek");
  let held = false; // while the user moves the slider, the feed must not
  seek.addEventListener("input", () => (held = true));
  seek.addEventListener("change", async () => {
    await control("seek", { position_s: seek.valueAsNumber });
    held = false;
  });
  for (const release of ["pointerup", "blur"]) {
    // A slider let go where it began sends no change.
    seek.addEventListener(release, () => setTimeout(() => (held = false), 500));
  }
  on("now", ({ now: { source } }) => {
    setAttribute($("seeker"), "class", source.duration_s ? "" : "idle");
    if (!source.duration_s) return;
    setAttribute(seek, "max", Math.floor(source.duration_s));
    const whole_s = Math.floor(source.position_s);
    if (!held && seek.valueAsNumber !== whole_s) seek.value = whole_s;
    const position = `${clock(seek.valueAsNumber)} / ${clock(source.duration_s)}`;
    setText($("position"), position);
    setAttribute(seek, "aria-valuetext", position);
  });
}

export function startTransport() {
  startSources();
  startSeeker();
  $("pause").addEventListener("click", playOrPause);
  $("reset").addEventListener("click", () => control("reset"));
  $("solo").addEventListener("click", () => configure({ method: soloMethod }));
  $("ensemble").addEventListener("click", () => configure({ method: ENSEMBLE_METHOD }));
  on("settings", ({ settings: { method } }) => {
    if (method !== ENSEMBLE_METHOD) soloMethod = method;
    setAttribute($("solo"), "aria-pressed", method !== ENSEMBLE_METHOD);
    setAttribute($("ensemble"), "aria-pressed", method === ENSEMBLE_METHOD);
  });
}
