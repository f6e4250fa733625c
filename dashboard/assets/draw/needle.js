// A ruler in commas around a step: where the theory writes it, the band in which it counts as in
// tune, and the needle.

import { REACH_COMMAS, tone } from "../core/judge.js";
import { language, signed, t } from "../core/language.js";
import { Surface, clamp, faded, token } from "./surface.js";

export class Needle {
  #surface;
  #drawn;

  constructor(canvas) {
    this.#surface = new Surface(canvas);
  }

  /** Takes a note from `judge`, or in a rest just a `step`, or nothing. */
  draw({ step, commas, offset = commas == null ? null : commas - step.commas, verdict } = {}) {
    const picture = [language, step?.commas, step?.low, step?.high, offset, verdict].join();
    if (picture === this.#drawn) return;
    this.#drawn = picture;
    const surface = this.#surface;
    surface.paint((pen, width, height) => {
      const size = clamp(Math.min(width / 55, height / 7), 11, 24);
      const [top, bottom] = [2 * size, height - 2 * size];
      const middle = (top + bottom) / 2;
      const perComma = (width / 2 - size) / REACH_COMMAS;
      const x = (offset) => width / 2 + perComma * clamp(offset, -REACH_COMMAS, REACH_COMMAS);

      if (step && verdict !== "provisional" && verdict !== "outside") {
        this.#band(step, x, top, bottom, size);
      }
      for (let quarter = -4 * REACH_COMMAS; quarter <= 4 * REACH_COMMAS; quarter++) {
        const whole = quarter % 4 === 0;
        const length = (bottom - top) * (whole ? 0.5 : 0.18);
        const at = Math.round(x(quarter / 4));
        surface.fill(faded("text", whole ? 0.45 : 0.2), at, middle - length / 2, 1, length);
        if (whole && quarter) surface.write(signed(quarter / 4), at, height - 0.7 * size, { size });
      }
      surface.fill(token("gold"), Math.round(x(0)) - 1, top, 2, bottom - top + 0.4 * size);
      surface.write(t("written"), x(0), height - 0.7 * size, { size, colour: "gold" });
      if (!step || offset === null) return;

      const at = x(offset);
      const colour = { good: "text", off: "coral", none: "muted" }[tone({ verdict })];
      for (const [half, alpha] of [
        [9, 0.1],
        [3, 1],
      ]) {
        pen.fillStyle = faded(colour, alpha);
        pen.beginPath();
        pen.roundRect(at - half, top - half - 2, 2 * half, bottom - top + 2 * half + 4, half);
        pen.fill();
      }
    });
  }

  #band(step, x, top, bottom, size) {
    const { pen } = this.#surface;
    const [left, right] = [x(step.low - step.commas), x(step.high - step.commas)];
    pen.beginPath();
    pen.roundRect(left, top, right - left, bottom - top, 6);
    pen.fillStyle = faded("turquoise", step.measured ? 0.24 : 0.1);
    pen.fill();
    pen.setLineDash(step.measured ? [] : [4, 4]);
    pen.strokeStyle = faded("turquoise", 0.7);
    pen.stroke();
    const name = t(step.measured ? "masters" : "theory");
    this.#surface.write(name, (left + right) / 2, 0.6 * size, { size, colour: "turquoise" });
  }
}
