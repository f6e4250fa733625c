// The probability of the leading makams over time. Each curve is named near its highest point.

import { $ } from "../core/dom.js";
import { on } from "../core/feed.js";
import { clock, percent, t } from "../core/language.js";
import { Surface, clamp, faded, token } from "../draw/surface.js";

const COLOURS = ["sky", "turquoise", "violet", "leaf"]; // not gold, which is for what is firm
const LEAST_SPAN_S = 30;
const LEAST_PROBABILITY = 0.12;
const SIZE = 13;
let colours = new Map();

/** A makam keeps its colour for as long as it is on the chart. */
function assignColours(curves) {
  colours = new Map([...colours].filter(([name]) => curves.some((curve) => curve.name === name)));
  for (const { name } of curves) {
    const used = [...colours.values()];
    if (!colours.has(name))
      colours.set(
        name,
        COLOURS.find((colour) => !used.includes(colour)),
      );
  }
}

function draw(surface, { time_s, curves: all }) {
  const { pen, width, height } = surface;
  const [left, top, floor] = [40, 8, height - 1.7 * SIZE];
  const end_s = time_s.at(-1) ?? 0;
  const span_s = Math.max(end_s - (time_s[0] ?? 0), LEAST_SPAN_S);
  const x = (time) => width - ((width - left) * (end_s - time)) / span_s;
  const y = (probability) => floor - (floor - top) * probability;

  for (const share of [0, 0.5, 1]) {
    surface.fill(faded("text", 0.1), left, Math.round(y(share)), width - left, 1);
    surface.write(percent(share), left - 6, y(share), { size: 11, align: "right" });
  }
  surface.write(`−${clock(span_s)}`, left, height - 0.6 * SIZE, { size: 11, align: "left" });
  surface.write(t("now"), width, height - 0.6 * SIZE, { size: 11, align: "right" });

  const curves = all
    .map((curve) => ({ ...curve, peak: Math.max(...curve.probability) }))
    .filter(({ peak }) => peak >= LEAST_PROBABILITY)
    .sort((a, b) => b.peak + b.probability.at(-1) - a.peak - a.probability.at(-1))
    .slice(0, COLOURS.length);
  assignColours(curves);
  for (const { name, probability } of curves) {
    pen.beginPath();
    probability.forEach((share, i) => pen.lineTo(x(time_s[i]), y(share)));
    pen.strokeStyle = token(colours.get(name));
    pen.lineWidth = 2;
    pen.lineJoin = "round";
    pen.stroke();
    pen.lineTo(width, floor);
    pen.lineTo(x(time_s[0]), floor);
    pen.fillStyle = faded(colours.get(name), 0.1);
    pen.fill();
  }
  const placed = [];
  for (const { name, probability, peak } of curves) {
    const half = 0.3 * SIZE * name.length;
    const summit = x(time_s[probability.lastIndexOf(peak)]);
    const places = [-1, -2, 1, -3, 2, 3].map((lines) => ({
      across: clamp(summit, left + half, width - half),
      down: y(peak) + lines * (SIZE + 1),
      half,
    }));
    const apart = (a, b) =>
      Math.abs(a.across - b.across) >= a.half + b.half || Math.abs(a.down - b.down) >= SIZE;
    const fits = (place) =>
      place.down > SIZE / 2 && place.down < floor && placed.every((other) => apart(place, other));
    const place = places.find(fits);
    if (!place) continue;
    placed.push(place);
    const { across, down } = place;
    surface.fill(faded("panel", 0.7), across - half, down - SIZE / 2, 2 * half, SIZE);
    surface.write(name, across, down, { size: SIZE + 1, face: "serif", colour: colours.get(name) });
  }
}

export function startTimeline() {
  const surface = new Surface($("timeline"));
  on("timeline", ({ timeline }) => surface.paint(() => draw(surface, timeline)));
}
