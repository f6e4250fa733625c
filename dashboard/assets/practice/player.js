// The page's one player of recordings, so that no two ever sound at once.

import { control } from "../core/api.js";
import { state } from "../core/feed.js";
import { t } from "../core/language.js";
import { toast } from "../core/notices.js";
import { soundUrl } from "./takes.js";

const audio = new Audio();
const listeners = [];
let key = null;
let until_s = Infinity;
let frame;

function tell() {
  if (audio.currentTime >= until_s) pause();
  for (const listener of listeners) listener({ key, time_s: audio.currentTime, playing: !audio.paused });
  cancelAnimationFrame(frame);
  if (!audio.paused) frame = requestAnimationFrame(tell);
}

for (const event of ["play", "pause", "seeking", "timeupdate"]) audio.addEventListener(event, tell);
audio.addEventListener("error", () => {
  key = null;
  toast(t("p_unplayable"), { alarm: true });
});

/** Calls `listener({ key, time_s, playing })` on every change, and at each paint while playing. */
export const onPlayer = (listener) => listeners.push(listener);

export function pause() {
  until_s = Infinity;
  audio.pause();
}

/** Goes to a time in the recording `wanted`. It plays on only if that one was playing. */
export function seek(wanted, time_s) {
  if (key !== wanted) audio.src = soundUrl((key = wanted));
  until_s = Infinity;
  audio.currentTime = Math.max(time_s, 0);
  tell();
}

/** A demo or a file that is sounding gives way. */
export function play(wanted, start_s, end_s = Infinity) {
  const { source, take } = state.now;
  if (source.audible && source.state === "running" && !take?.recording) control("pause", { paused: true });
  seek(wanted, start_s);
  until_s = end_s;
  audio.play().catch(() => {}); // overtaken by another request, or reported by the error event
}

/** Lets go of the file, which Windows would otherwise refuse to delete. */
export function eject() {
  pause();
  key = null;
  audio.removeAttribute("src");
  audio.load();
}
