// The page's one player of recordings, so that no two ever sound at once.

import { control } from "../core/api.js";
import { state } from "../core/feed.js";
import { t } from "../core/language.js";
import { toast } from "../core/notices.js";
import { jumpFor, loopOver } from "./loop.js";
import { soundUrl } from "./takes.js";

const audio = new Audio();
const listeners = [];
let key = null;
let until_s = Infinity;
let loop = null;
let frame;

function tell() {
  if (audio.currentTime >= until_s) pause();
  const back_s = jumpFor(loop, { key, time_s: audio.currentTime, duration_s: audio.duration });
  if (back_s !== null && !audio.paused) audio.currentTime = back_s;
  const now = { key, time_s: audio.currentTime, playing: !audio.paused, loop, slow: audio.playbackRate < 1 };
  for (const listener of listeners) listener(now);
  cancelAnimationFrame(frame);
  if (!audio.paused) frame = requestAnimationFrame(tell);
}

for (const event of ["play", "pause", "seeking", "timeupdate"]) audio.addEventListener(event, tell);
audio.addEventListener("ended", () => loop?.key === key && loop.start_s < audio.duration && play(key, loop.start_s));
audio.preservesPitch = audio.webkitPreservesPitch = true;
audio.addEventListener("error", () => {
  key = null;
  toast(t("p_unplayable"), { alarm: true });
});

/** Calls `listener({ key, time_s, playing, loop, slow })` on every change, and at each paint while playing. */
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

/** A demo or a file that is sounding gives way. While a loop is on, a span becomes the loop. */
export function play(wanted, start_s, end_s = Infinity) {
  const { source, take } = state.now;
  if (source.audible && source.state === "running" && !take?.recording) control("pause", { paused: true });
  if (loop && end_s < Infinity) loop = loopOver(wanted, start_s, end_s);
  seek(wanted, start_s);
  until_s = loop ? Infinity : end_s;
  audio.play().catch(() => {}); // overtaken by another request, or reported by the error event
}

/** Repeats a span of the recording `wanted` whenever that plays. With no arguments, ends the loop. */
export function setLoop(wanted, start_s, end_s) {
  loop = wanted ? loopOver(wanted, start_s, end_s) : null;
  until_s = Infinity;
  tell();
}

/** Half speed, at the same pitch. A new source starts at the default rate, so that is set too. */
export function setSlow(slow) {
  audio.playbackRate = audio.defaultPlaybackRate = slow ? 0.5 : 1;
  tell();
}

/** Lets go of the file, which Windows would otherwise refuse to delete. */
export function eject() {
  pause();
  key = null;
  audio.removeAttribute("src");
  audio.load();
}
