// The tones that the page makes: a degree to hear, and the drone.

import { request } from "../core/api.js";
import { $, setAttribute } from "../core/dom.js";
import { on, refresh, state } from "../core/feed.js";

const TONE_S = 1.3;
const ECHO_S = 0.5; // for the room to fall quiet, and the microphone's sound to get here
const FADE_S = 0.04;
const TONE_HARMONICS = [1, 0.5, 0.35, 0.12, 0.08, 0.03];
const DRONE_URL = "/api/practice/drone";

let context;
let volume;
let endTone = () => {};
let quietAt = 0;
let drone = null;

function output() {
  if (!context) {
    context = new AudioContext();
    volume = new GainNode(context, { gain: $("p-volume").valueAsNumber ** 2 });
    volume.connect(context.destination);
  }
  context.resume();
  return volume;
}

/** Fades in `[hz, amplitude]` sines, and returns the function that fades them out. */
function sound(partials, loudness) {
  const speaker = output();
  const envelope = new GainNode(context, { gain: 0 });
  envelope.connect(speaker);
  envelope.gain.setTargetAtTime(loudness, context.currentTime, FADE_S);
  const sines = partials
    .filter(([frequency]) => frequency < context.sampleRate / 2)
    .map(([frequency, gain]) => {
      const sine = new OscillatorNode(context, { frequency });
      sine.connect(new GainNode(context, { gain })).connect(envelope);
      sine.start();
      return sine;
    });
  sines[0].onended = () => envelope.disconnect();
  return (after_s = 0) => {
    const at = context.currentTime + after_s;
    envelope.gain.setTargetAtTime(0, at, FADE_S);
    for (const sine of sines) sine.stop(at + 10 * FADE_S);
  };
}

export function playTone(hz) {
  endTone();
  endTone = sound(TONE_HARMONICS.map((amplitude, i) => [(i + 1) * hz, amplitude]), 0.28);
  endTone(TONE_S);
  quietAt = performance.now() + 1000 * (TONE_S + ECHO_S);
}

/** Whether the microphone may be hearing our tone, and not the student. */
export const toneSounding = () => performance.now() < quietAt;

function silenceDrone() {
  drone?.end();
  drone = null;
}

/** The server sets its filter and gives the partials, so that the two always agree. */
async function setDrone(wanted) {
  silenceDrone();
  if (wanted) output(); // while the click still counts as permission to make sound
  const answer = await request("POST", DRONE_URL, { wanted });
  silenceDrone();
  if (answer) drone = { hz: answer.hz, end: sound(answer.partials, 0.22) };
  refresh();
}

export function stopDrone() {
  if (drone) setDrone(false);
}

export function startSounds() {
  $("p-volume").value = 0.7;
  $("p-volume").addEventListener("input", ({ target }) => {
    output().gain.setTargetAtTime(target.valueAsNumber ** 2, context.currentTime, FADE_S);
  });
  $("p-drone").addEventListener("click", () => setDrone(!state.settings.drone_hz));
  on("settings", ({ settings: { drone_hz, tonic_hz } }) => {
    setAttribute($("p-drone"), "aria-pressed", Boolean(drone_hz));
    if (!drone_hz && drone?.heard) silenceDrone();
    if (drone?.hz !== drone_hz) return;
    drone.heard = true; // until now the feed may have been older than the drone
    if (tonic_hz !== drone_hz) setDrone(Boolean(tonic_hz));
  });
  on("lost", ({ lost }) => lost && stopDrone());
  addEventListener("pagehide", () => {
    if (!drone) return;
    silenceDrone();
    const headers = { "Content-Type": "application/json" };
    fetch(DRONE_URL, { method: "POST", headers, body: '{"wanted":false}', keepalive: true });
  });
}
