// A canvas that keeps the size of its frame and the sharpness of the screen.

const style = getComputedStyle(document.documentElement);
const tokens = new Map();

/** A design token of `base.css`, such as "gold" or "serif". */
export function token(name) {
  if (!tokens.has(name)) tokens.set(name, style.getPropertyValue(`--${name}`).trim());
  return tokens.get(name);
}

/** A colour token, partly transparent. */
export const faded = (name, alpha) =>
  token(name) +
  Math.round(255 * alpha)
    .toString(16)
    .padStart(2, "0");

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

export class Surface {
  width = 0;
  height = 0;
  #draw;
  #ground;

  /** `ground` names the colour of an opaque canvas, which is cheaper to put on the screen. */
  constructor(canvas, { ground } = {}) {
    this.canvas = canvas;
    this.#ground = ground;
    this.pen = canvas.getContext("2d", { alpha: !ground });
    canvas.style.imageRendering = "pixelated"; // or it is resampled wherever it lies between pixels
    new ResizeObserver(([{ contentRect }]) => {
      // Whole pixels of the screen: a canvas that has to be scaled is blurred, and slow.
      for (const side of ["width", "height"]) {
        canvas[side] = Math.floor(contentRect[side] * devicePixelRatio);
        this[side] = canvas[side] / devicePixelRatio;
        canvas.style[side] = `${this[side]}px`;
      }
      this.paint();
    }).observe(canvas.parentElement);
    document.fonts.addEventListener("loadingdone", () => this.paint());
  }

  /** Clears, and calls `draw(pen, width, height)` in CSS pixels; again after any resize. */
  paint(draw = this.#draw) {
    this.#draw = draw;
    if (!draw || !this.width || !this.height) return;
    const scale = this.canvas.width / this.width;
    this.pen.setTransform(scale, 0, 0, scale, 0, 0);
    if (this.#ground) this.fill(token(this.#ground), 0, 0, this.width, this.height);
    else this.pen.clearRect(0, 0, this.width, this.height);
    draw(this.pen, this.width, this.height);
  }

  /** Writes `text`, vertically centred on `y`, and returns its width. */
  write(text, x, y, { colour = "muted", align = "center", ...font } = {}) {
    const { pen } = this;
    const width = this.measure(text, font);
    pen.fillStyle = token(colour);
    pen.textAlign = align;
    pen.textBaseline = "middle";
    pen.fillText(text, x, y);
    return width;
  }

  /** The width of `text`. The pen is left in that font. */
  measure(text, { size = 12, face = "sans", italic = false } = {}) {
    this.pen.font = `${italic ? "italic " : ""}${size}px ${token(face)}`;
    return this.pen.measureText(text).width;
  }

  fill(colour, x, y, width, height) {
    this.pen.fillStyle = colour;
    this.pen.fillRect(x, y, width, height);
  }

  dot(colour, x, y, radius) {
    this.pen.fillStyle = colour;
    this.pen.beginPath();
    this.pen.arc(x, y, radius, 0, 2 * Math.PI);
    this.pen.fill();
  }
}

/**
 * Those of `labels`, given most important first, that can stand at `label.at` without touching.
 * `label.room` is the length that each one needs.
 */
export function uncrowded(labels) {
  const kept = [];
  for (const label of labels) {
    const clear = (other) => Math.abs(other.at - label.at) >= (other.room + label.room) / 2;
    if (kept.every(clear)) kept.push(label);
  }
  return kept;
}
