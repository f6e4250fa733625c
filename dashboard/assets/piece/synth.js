// A passage as sound: one breathy voice for the notes, and a click with no pitch to track.

import { OCTAVE_COMMAS } from "../core/pitch.js";

/** @import { Passage } from "./passage.js" */

const HARMONICS = [0, 1, 0.5, 0.35, 0.12, 0.08, 0.03];
const LOUDNESS = 0.3;
const LEAD_S = 0.1;
const EDGE_S = 0.012;
const CLICK_S = 0.02;

/** @type {AudioContext | undefined} */
let context;

/** Call this in a tap's handler: only then may a page begin to make sound. */
export function wakeSound() {
  context ??= new AudioContext();
  context.resume();
  return context;
}

/**
 * @param {AudioContext} audio
 * @param {Passage} passage
 * @param {number} karar_hz
 * @param {number} zero_s
 */
function voice(audio, { tones, duration_s }, karar_hz, zero_s) {
  const periodicWave = new PeriodicWave(audio, { imag: HARMONICS });
  const reed = new OscillatorNode(audio, { periodicWave });
  const breath = new GainNode(audio, { gain: 0 });
  for (const { start_s, end_s, commas } of tones) {
    if (commas === null) continue;
    reed.frequency.setValueAtTime(karar_hz * 2 ** (commas / OCTAVE_COMMAS), zero_s + start_s);
    breath.gain.setTargetAtTime(LOUDNESS, zero_s + start_s, EDGE_S);
    const release_s = Math.min(3 * EDGE_S, (end_s - start_s) / 4);
    breath.gain.setTargetAtTime(0, zero_s + end_s - release_s, EDGE_S);
  }
  reed.start(zero_s);
  reed.stop(zero_s + duration_s + 10 * EDGE_S);
  return reed.connect(breath);
}

/**
 * @param {AudioContext} audio
 * @param {Passage} passage
 * @param {number} zero_s
 */
function clicks(audio, passage, zero_s) {
  const length = Math.round(CLICK_S * audio.sampleRate);
  const buffer = new AudioBuffer({ length, sampleRate: audio.sampleRate });
  const fading = Float32Array.from(
    { length },
    (_, i) => (Math.random() - 0.5) * 0.01 ** (i / length),
  );
  buffer.copyToChannel(fading, 0);
  const filter = new BiquadFilterNode(audio, { type: "highpass", frequency: 2500 });
  for (const { time_s, strong } of passage.clicks) {
    const tick = new AudioBufferSourceNode(audio, { buffer });
    tick.connect(new GainNode(audio, { gain: strong ? 1.4 : 0.6 })).connect(filter);
    tick.start(zero_s + time_s);
  }
  return filter;
}

/**
 * Starts the sound: the notes if there is a `karar_hz`, and the beats if `click`. `time_s` tells
 * how far into the passage the listener is.
 * @param {Passage} passage
 * @param {{ karar_hz?: number, click: boolean, after_s?: number }} how
 */
export function sound(passage, { karar_hz, click, after_s = 0 }) {
  const audio = wakeSound();
  const zero_s = audio.currentTime + LEAD_S + after_s;
  const mix = new GainNode(audio);
  mix.connect(audio.destination);
  if (karar_hz) voice(audio, passage, karar_hz, zero_s).connect(mix);
  if (click) clicks(audio, passage, zero_s).connect(mix);
  return {
    time_s: () => audio.currentTime - (audio.outputLatency || 0) - zero_s,
    stop() {
      mix.gain.setTargetAtTime(0, audio.currentTime, EDGE_S);
      setTimeout(() => mix.disconnect(), 200);
    },
  };
}
