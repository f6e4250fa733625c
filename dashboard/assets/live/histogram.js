// The time spent on each pitch, folded into the octave above the karar, against the scale.

import { $ } from "../core/dom.js";
import { on } from "../core/feed.js";
import { OCTAVE_COMMAS } from "../core/pitch.js";
import { Surface, clamp, faded, token, uncrowded } from "../draw/surface.js";

const BELOW_COMMAS = 3.5; // so that the karar's peak is whole
const LABEL_SIZE = 13;

function draw(surface, { histogram, grid, now }) {
  const { pen, width, height } = surface;
  const floor = height - 2.6 * LABEL_SIZE;
  const x = (commas) => (width * (commas + BELOW_COMMAS)) / OCTAVE_COMMAS;
  const steps = grid.steps.filter(
    (step) => step.in_scale && x(step.commas) > 0 && x(step.commas) < width,
  );

  for (const step of steps) {
    if (step.measured) {
      surface.fill(faded("turquoise", 0.1), x(step.low), 0, x(step.high) - x(step.low), floor);
    }
    const colour = step.role ? faded("gold", 0.8) : faded("text", 0.25);
    surface.fill(colour, Math.round(x(step.commas)), 0, 1, floor + 4);
  }

  const perComma = histogram.length / OCTAVE_COMMAS;
  const first = Math.floor(-BELOW_COMMAS * perComma);
  const at = (bin) => histogram.at(bin % histogram.length);
  const heights = Array.from({ length: histogram.length + 2 }, (_, i) =>
    Math.sqrt(at(first + i - 1) + 2 * at(first + i) + at(first + i + 1)),
  );
  const scale = (floor - 4) / (Math.max(...heights) || 1);
  pen.beginPath();
  heights.forEach((value, i) => pen.lineTo(x((first + i) / perComma), floor - scale * value));
  pen.strokeStyle = token("text");
  pen.lineWidth = 1.5;
  pen.lineJoin = "round";
  pen.stroke();
  pen.lineTo(width, floor);
  pen.lineTo(0, floor);
  pen.fillStyle = faded("text", 0.14);
  pen.fill();

  const labels = steps
    .sort((a, b) => Boolean(b.role) - Boolean(a.role))
    .map((step) => ({
      step,
      at: x(step.commas),
      room: 0.55 * LABEL_SIZE * (step.name.length + 1),
    }));
  const upper = uncrowded(labels);
  const lower = uncrowded(labels.filter((label) => !upper.includes(label)));
  [upper, lower].forEach((row, index) => {
    for (const { step, at, room } of row) {
      const colour = step.role ? "gold" : "muted";
      const style = { size: LABEL_SIZE, face: "serif", colour, italic: now.provisional };
      const inside = clamp(at, room / 2, width - room / 2);
      surface.write(step.name, inside, floor + (0.9 + 1.1 * index) * LABEL_SIZE, style);
    }
  });
}

export function startHistogram() {
  const surface = new Surface($("histogram"));
  on("histogram grid", (state) => surface.paint(() => draw(surface, state)));
}
