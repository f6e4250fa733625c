// The melody as a stroke of a reed pen, wider where it is louder, over the makam's named degrees.

import { contour } from "../core/feed.js";
import { t } from "../core/language.js";
import { OCTAVE_COMMAS, toCommas } from "../core/pitch.js";
import { Coasting, comingNotes } from "../core/written.js";
import { Surface, clamp, faded, token, uncrowded } from "./surface.js";

const LEAST_SPAN_COMMAS = 58;
const MARGIN_COMMAS = 7;
const GAP_S = 0.05; // longer than any hop
const LEAP_COMMAS = 7; // between neighbouring frames: not a glide, so the pen lifts
const BLIP_S = 0.15; // a shorter stroke does not move the view
const EASE_MS = 350;
const DYNAMIC_RANGE_DB = 30;
const AHEAD_SHARE = 0.35; // of the width, for the notes to come
const LEAST_FIT = 0.85; // a name that would shrink more is abbreviated

/** The range of pitch in view. It holds still while the melody fits, and otherwise glides. */
class Range {
  #shown = null;
  #wanted = null;
  #movedAt = 0;

  /** In commas above `grid`'s karar. It is kept as absolute pitch: a new karar cannot jolt it. */
  follow(pitches, written, grid) {
    const origin = OCTAVE_COMMAS * Math.log2(grid.karar_hz);
    this.#wanted ??= [origin - 12, origin - 12 + LEAST_SPAN_COMMAS];
    if (pitches.length > 8) {
      const sorted = Float32Array.from(pitches).sort();
      const stray = Math.floor(sorted.length / 100); // a brief octave error moves nothing
      const low = origin + Math.min(sorted[stray], ...written) - MARGIN_COMMAS;
      const high = origin + Math.max(sorted.at(-1 - stray), ...written) + MARGIN_COMMAS;
      const span = Math.max(high - low + 4, LEAST_SPAN_COMMAS);
      const [from, to] = this.#wanted;
      if (low < from || high > to || to - from > 1.4 * span) {
        const start = (low + high - span) / 2;
        this.#wanted = [start, start + span];
      }
      this.#shown ??= this.#wanted;
    }
    const share = 1 - Math.exp((this.#movedAt - performance.now()) / EASE_MS);
    this.#movedAt = performance.now();
    this.#shown &&= this.#shown.map((edge, i) => edge + share * (this.#wanted[i] - edge));
    return (this.#shown ?? this.#wanted).map((edge) => edge - origin);
  }
}

/** The voiced stretches since `start_s`, each a list of points, thinned to one every `step_s`. */
function phrases(start_s, step_s, grid) {
  const found = [];
  let last = null;
  contour.since(start_s, (time_s, f0_hz, level_db) => {
    if (!f0_hz) return void (last = null);
    const point = { time_s, commas: toCommas(f0_hz, grid), level_db };
    const joined =
      last && time_s - last.time_s < GAP_S && Math.abs(point.commas - last.commas) < LEAP_COMMAS;
    if (!joined) found.push([]);
    else if (Math.floor(time_s / step_s) === Math.floor(last.time_s / step_s)) found.at(-1).pop();
    found.at(-1).push((last = point));
  });
  return found;
}

/** While the names are only assumed, the pitches that she dwells on are truer lines than theirs. */
const ownScale = ({ scale }, grid) =>
  scale.map(({ hz, note }) => ({ name: note, commas: toCommas(hz, grid), in_scale: true, role: "" }));

export class Trace {
  #surface;
  #range = new Range();
  #coasting = new Coasting();
  #grand;
  #ahead = 0;

  /** A `grand` trace is for a wall: larger, and without the masters' bands. */
  constructor(canvas, { grand = false } = {}) {
    this.#surface = new Surface(canvas, grand ? {} : { ground: "panel" });
    this.#grand = grand;
  }

  /**
   * Takes the feed's state. `target`, in commas, marks a step to aim for. While a piece is followed
   * that is the written note, and the notes to come are drawn ahead of the pen.
   */
  draw(
    { now, grid, reading, piece },
    { target = now.place?.step?.commas ?? now.label?.step_commas } = {},
  ) {
    const followed = piece && now.place;
    this.#ahead += 0.08 * ((followed ? AHEAD_SHARE : 0) - this.#ahead);
    this.#surface.paint((pen, width, height) => {
      const size = this.#grand
        ? clamp(Math.min(width / 30, height / 24), 14, 60)
        : clamp(Math.min(width / 48, height / 18), 13, 32);
      const right = width - size * (width < 600 ? 7.2 : 10.5);
      const window_s = clamp(right / (this.#grand ? 110 : 85), 5, 14);
      const ahead_s = this.#ahead * window_s;
      const voiced = phrases(now.time_s + ahead_s - window_s, (1.2 * window_s) / right, grid);
      const coming = followed ? comingNotes(piece, now.place, ahead_s) : [];
      const points = voiced.flat();
      const lasting = voiced.filter((phrase) => phrase.at(-1).time_s - phrase[0].time_s > BLIP_S);
      const [low, high] = this.#range.follow(
        lasting.flat().map((point) => point.commas),
        coming.map((note) => note.commas),
        grid,
      );
      const x = (time_s) => (right - 1.5 * size) * (1 - (now.time_s + ahead_s - time_s) / window_s);
      const y = (commas) => (height * (high - commas)) / (high - low);

      const inside = (step) => Math.abs(y(step.commas) - height / 2) < (height - size) / 2;
      const shown = (step) => (step.in_scale || step.commas === target) && inside(step);
      const own = this.#grand && now.provisional && reading?.scale.length > 1;
      const steps = own ? ownScale(reading, grid) : grid.steps;
      const assumed = now.provisional && !own;
      this.#degrees(steps.filter(shown), { y, right, size, target, assumed });
      const placed_s = now.time_s - (followed ? this.#coasting.elapsed(now.place, now.time_s) : 0);
      this.#written(coming, { x: (time_s) => Math.min(x(placed_s + time_s), right), y, size });

      const loudest_db = points.reduce((most, point) => Math.max(most, point.level_db), -60);
      const nib = this.#grand ? size / 4 : size / 6;
      const radius = ({ level_db }) =>
        nib * (0.25 + 0.75 * clamp(1 + (level_db - loudest_db) / DYNAMIC_RANGE_DB, 0, 1) ** 2);
      if (this.#grand) this.#veil(voiced, { x, y });
      this.#melody(voiced, { x, y, radius, right: x(now.time_s) + 1.5 * size });
      const head = points.at(-1);
      if (head && now.label) this.#head(x(head.time_s), y(head.commas), nib);
    });
  }

  #degrees(steps, { y, right, size, target, assumed }) {
    const surface = this.#surface;
    for (const step of steps) {
      const lit = step.commas === target;
      if (step.measured && !this.#grand && !assumed) {
        const band = faded("turquoise", lit ? 0.2 : 0.06);
        surface.fill(band, 0, y(step.high), right, y(step.low) - y(step.high));
      }
      const colour = step.role ? "gold" : "text";
      const alpha = lit ? 0.6 : { karar: 0.6, guclu: 0.3, "": 0.13 }[step.role];
      const thickness = step.role === "karar" ? 2 : 1;
      surface.fill(faded(colour, alpha), 0, Math.round(y(step.commas)), right, thickness);
    }
    const rank = (step) => (step.commas === target ? 0 : step.role ? 1 : 2);
    const labels = [...steps]
      .sort((a, b) => rank(a) - rank(b))
      .map((step) => ({ step, at: y(step.commas), room: 0.95 * size }));
    for (const { step, at } of uncrowded(labels)) {
      const colour = step.role ? "gold" : step.commas === target && !assumed ? "text" : "muted";
      const left = right + 0.5 * size;
      const style = { size, colour, align: "left", face: "serif", italic: assumed };
      const end = left + this.#name(step.name, left, at, style);
      if (!step.role) continue;
      const role = t(`role_${step.role}`);
      const small = { size: Math.max(10, 0.6 * size), colour, align: "left" };
      if (end + 0.4 * size + surface.measure(role, small) < surface.width) {
        surface.write(role, end + 0.4 * size, at + 1, small);
      }
    }
  }

  /** Writes a name so that it ends on the canvas: a little smaller, or as "K. Nim Hicaz". */
  #name(name, left, at, style) {
    const surface = this.#surface;
    const words = name.split(" ");
    const fit = () => (surface.width - left - 2) / surface.measure(words.join(" "), style);
    for (let i = 0; i < words.length - 1 && fit() < LEAST_FIT; i++) words[i] = `${words[i][0]}.`;
    const size = Math.floor(style.size * Math.min(fit(), 1));
    return surface.write(words.join(" "), left, at, { ...style, size });
  }

  #written(notes, { x, y, size }) {
    const { pen } = this.#surface;
    const half = 0.28 * size;
    for (const { start_s, end_s, commas } of notes) {
      pen.fillStyle = faded("sky", start_s <= 0 ? 0.6 : 0.3);
      pen.beginPath();
      pen.roundRect(x(start_s), y(commas) - half, Math.max(x(end_s) - x(start_s) - 2, 1), 2 * half, half);
      pen.fill();
    }
  }

  /** Light that hangs from the melody and fades toward the floor. */
  #veil(voiced, { x, y }) {
    const { pen, height } = this.#surface;
    const light = pen.createLinearGradient(0, 0, 0, height);
    light.addColorStop(0, faded("turquoise", 0.3));
    light.addColorStop(0.5, faded("turquoise", 0.11));
    light.addColorStop(1, faded("turquoise", 0));
    pen.fillStyle = light;
    for (const phrase of voiced) {
      pen.beginPath();
      pen.moveTo(x(phrase[0].time_s), height);
      for (const point of phrase) pen.lineTo(x(point.time_s), y(point.commas));
      pen.lineTo(x(phrase.at(-1).time_s), height);
      pen.fill();
    }
  }

  #melody(voiced, { x, y, radius, right }) {
    const { pen } = this.#surface;
    const ink = pen.createLinearGradient(0, 0, right, 0);
    ink.addColorStop(0, faded("gold", 0));
    ink.addColorStop(0.2, faded("gold", 0.75));
    ink.addColorStop(0.7, token("gold"));
    ink.addColorStop(0.95, token("text"));
    pen.fillStyle = pen.strokeStyle = ink;
    pen.lineJoin = "bevel";
    pen.lineWidth = this.#grand ? 1.5 : 1;
    for (const phrase of voiced) {
      // The nib is flat and upright, so a held note is broad and a glide between two is fine.
      pen.beginPath();
      for (const point of phrase) pen.lineTo(x(point.time_s), y(point.commas) - radius(point));
      for (const point of phrase.reverse()) {
        pen.lineTo(x(point.time_s), y(point.commas) + radius(point));
      }
      pen.fill();
      pen.stroke();
    }
  }

  #head(x, y, nib) {
    const glow = this.#surface.pen.createRadialGradient(x, y, 0, x, y, 8 * nib);
    glow.addColorStop(0, faded("gold", 0.55));
    glow.addColorStop(0.4, faded("gold", 0.14));
    glow.addColorStop(1, faded("gold", 0));
    this.#surface.dot(glow, x, y, 8 * nib);
    this.#surface.dot(token("text"), x, y, 1.7 * nib);
  }
}
