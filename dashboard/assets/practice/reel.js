// A contour that can be zoomed and played, with a playhead that follows the sound.

import { $, setAttribute, setButton, setText } from "../core/dom.js";
import { clock, onLanguage, t } from "../core/language.js";
import { clamp, faded } from "../draw/surface.js";
import { drawFigure } from "./charts.js";
import { firstView, timeTicks } from "./axis.js";
import { onPlayer, pause, play, seek, setLoop, setSlow } from "./player.js";

const NARROWEST_S = 1;
const CONTEXT_S = 8;
const LOOP_SLACK_S = 0.3; // a loop that fills the view must not turn its page
const CLICK_PX = 5;
const NOTE_S = 0.36; // two cycles of a vibrato
const MARGIN_COMMAS = 4;

/** Times are the chart's. A track is `{ key, toChart, fromChart }`: a recording that it shows.
 * Where the chart has a place twice, `toChart(time_s, near_s)` gives the one nearer to `near_s`. */
export const trackOf = (key) => ({ key, toChart: (time_s) => time_s, fromChart: (time_s) => time_s });

export class Reel {
  #name;
  #chart;
  #tracks = [];
  #track;
  #whole = [0, 1];
  #compass;
  #shapes = [];
  #time_s = 0;
  #near_s = 0;
  #playing = false;
  #slow = false;
  /** The player's loop, and its span in the chart's time, if it is of one of the tracks. */
  #loop = null;
  #looped = null;
  #shaded = [];
  /** While this is set, a drag calls it with a span, and does not zoom. */
  #onSelect = null;
  onTrack = () => {};

  /** `name` is the prefix of the ids that `layout._player` gave. */
  constructor(name) {
    this.#name = name;
    this.#chart = this.#part("chart");
    delete this.#part("play").lastElementChild.dataset.t;
    this.#part("play").onclick = () => (this.#playing ? pause() : this.#play());
    this.#part("seek").oninput = ({ target }) => this.#seek(target.valueAsNumber);
    this.#part("in").onclick = () => this.#zoom(0.5);
    this.#part("out").onclick = () => this.#zoom(2);
    this.#part("all").onclick = this.#chart.ondblclick = () => this.#view(...this.#whole);
    this.#part("loop").onclick = () => (this.#looped ? setLoop() : this.#repeat(...this.#selection));
    this.#part("slow").onclick = () => setSlow(!this.#slow);
    this.#seekOnClick();
    onPlayer((now) => this.#follow(now));
    onLanguage(() => this.#showHead());
  }

  async show(figure, tracks) {
    const same = tracks[0].key === this.#tracks[0]?.key;
    const first = !this.#chart.layout;
    setLoop();
    this.#tracks = tracks;
    this.#shaded = [];
    this.#shapes = figure.layout.shapes ?? [];
    this.#compass = [...figure.layout.yaxis.range];
    const yaxis = { ...figure.layout.yaxis, fixedrange: true, ticklabelstandoff: 6 };
    await drawFigure(this.#chart, figure, { yaxis, dragmode: this.#dragmode, selectdirection: "h" });
    this.#whole = [...this.#range];
    if (first) {
      this.#chart.on("plotly_afterplot", () => this.#showHead());
      this.#chart.on("plotly_relayout", (change) => "xaxis.range[0]" in change && this.#view(...this.#range));
      this.#chart.on("plotly_selected", (event) => event?.range && this.#select(...event.range.x));
    }
    if (!same) this.#time_s = this.#near_s = this.#whole[0];
    this.#view(...firstView(this.#whole, this.#area.width, this.#time_s));
    Object.assign(this.#part("seek"), { min: this.#whole[0].toFixed(1), max: this.#whole[1] });
    this.#use(tracks[0]);
    this.#showHead();
  }

  /** Goes on from the same place in the music, in another of the tracks. */
  switchTo(track) {
    const [looped, playing, time_s] = [this.#looped, this.#playing, this.#time_s];
    this.#use(track);
    if (!playing && !looped) return;
    this.#seek(time_s);
    if (looped) setLoop(track.key, ...this.#inTrack(...looped));
    if (playing) this.#play();
  }

  /** The pitch that is drawn under the playhead, or undefined in a rest. */
  get commasHere() {
    const { x, y } = this.#chart.data[0];
    const near = y.filter((commas, i) => commas !== null && Math.abs(x[i] - this.#time_s) < NOTE_S / 2);
    return near.length ? near.reduce((sum, commas) => sum + commas) / near.length : undefined;
  }

  selectWith(onSelect) {
    this.#onSelect = onSelect;
    if (this.#chart.layout) Plotly.relayout(this.#chart, { dragmode: this.#dragmode });
  }

  /** Shades `{ start_s, end_s, colour }` spans. */
  shade(spans) {
    this.#shaded = spans;
    const loop = this.#looped ? [{ start_s: this.#looped[0], end_s: this.#looped[1], colour: "gold" }] : [];
    const shapes = [...spans, ...loop].map(({ start_s, end_s, colour }) => ({
      type: "rect", layer: "below", yref: "paper", x0: start_s, x1: end_s, y0: 0, y1: 1,
      fillcolor: faded(colour, 0.16), line: { width: 0 },
    }));
    Plotly.update(this.#chart, { selectedpoints: null }, { shapes: [...this.#shapes, ...shapes], selections: [], dragmode: this.#dragmode });
  }

  /** Zooms in on a span, with some of what surrounds it. */
  reveal(start_s, end_s) {
    this.#near_s = start_s;
    const margin_s = Math.max((CONTEXT_S - (end_s - start_s)) / 2, 1);
    this.#view(start_s - margin_s, end_s + margin_s);
  }

  #part(suffix) {
    return $(`${this.#name}-${suffix}`);
  }

  get #range() {
    return this.#chart.layout.xaxis.range;
  }

  get #dragmode() {
    return this.#onSelect || this.#looped ? "select" : "zoom";
  }

  /** The span that is selected, or else the one in view. */
  get #selection() {
    const [first] = this.#shaded;
    return first ? [first.start_s, first.end_s] : this.#range;
  }

  #select(start_s, end_s) {
    if (this.#looped) this.#repeat(start_s, end_s);
    this.#onSelect?.(start_s, end_s);
  }

  #repeat(...span) {
    const [start_s, end_s] = this.#inTrack(...span.map((time_s) => clamp(time_s, ...this.#whole)));
    setLoop(this.#track.key, start_s, end_s);
    play(this.#track.key, start_s, end_s);
  }

  #inTrack(start_s, end_s) {
    this.#near_s = start_s;
    return this.#track.spanOf?.(start_s, end_s) ?? [start_s, end_s];
  }

  #showLoop(loop) {
    if (loop === this.#loop) return;
    const track = this.#tracks.find((track) => track.key === loop?.key);
    this.#loop = loop;
    const start_s = track?.toChart(loop.start_s, this.#near_s);
    this.#looped = track ? [start_s, track.toChart(loop.end_s, start_s + loop.end_s - loop.start_s)] : null;
    setAttribute(this.#part("loop"), "aria-pressed", Boolean(this.#looped));
    this.shade(this.#shaded);
  }

  /** The plotting area, in the window's pixels. */
  get #area() {
    return this.#chart.querySelector(".nsewdrag").getBoundingClientRect();
  }

  #use(track) {
    this.#track = track;
    this.onTrack(track);
  }

  #play() {
    const ended = this.#time_s >= this.#end_s - 0.1;
    this.#near_s = ended ? this.#whole[0] : this.#time_s;
    play(this.#track.key, this.#track.fromChart(this.#near_s));
  }

  get #end_s() {
    return Math.min(this.#whole[1], this.#track.end_s ?? Infinity);
  }

  #seek(time_s) {
    this.#near_s = time_s;
    seek(this.#track.key, this.#track.fromChart(time_s));
  }

  // Plotly reports a click only on a point, and covers the page while a button is down.
  #seekOnClick() {
    this.#chart.addEventListener("pointerdown", (down) => {
      if (!down.target.matches(".nsewdrag")) return;
      const release = (up) => {
        if (Math.hypot(up.clientX - down.clientX, up.clientY - down.clientY) > CLICK_PX) return;
        const [{ left, width }, [start_s, end_s]] = [this.#area, this.#range];
        this.#seek(start_s + ((end_s - start_s) * (up.clientX - left)) / width);
      };
      addEventListener("pointerup", release, { once: true });
    });
  }

  #zoom(factor) {
    const [start_s, end_s] = this.#range;
    const seen = this.#time_s >= start_s && this.#time_s <= end_s;
    const centre_s = seen ? this.#time_s : (start_s + end_s) / 2;
    const half_s = Math.max(factor * (end_s - start_s), NARROWEST_S) / 2;
    this.#view(centre_s - half_s, centre_s + half_s);
  }

  #view(start_s, end_s) {
    const [first_s, last_s] = this.#whole;
    const span_s = Math.min(end_s - start_s, last_s - first_s);
    const from_s = clamp(start_s, first_s, last_s - span_s);
    const range = [from_s, from_s + span_s];
    const ticks = timeTicks(...range, this.#area.width);
    const axis = { "xaxis.range": range, "xaxis.tickvals": ticks, "xaxis.ticktext": ticks.map(clock) };
    Plotly.relayout(this.#chart, { ...axis, "yaxis.range": this.#pitches(...range) });
  }

  /** The range of pitch that a span needs: the closer the view, the larger a comma. */
  #pitches(start_s, end_s) {
    let [low, high] = [Infinity, -Infinity];
    for (const { x, y } of this.#chart.data) {
      x.forEach((time_s, i) => {
        if (time_s < start_s || time_s > end_s || y[i] === null) return;
        [low, high] = [Math.min(low, y[i]), Math.max(high, y[i])];
      });
    }
    const range = [low - MARGIN_COMMAS, high + MARGIN_COMMAS].map((edge) => clamp(edge, ...this.#compass));
    return range[0] < range[1] ? range : [...this.#compass];
  }

  #follow({ key, time_s, playing, loop, slow }) {
    this.#slow = slow;
    setAttribute(this.#part("slow"), "aria-pressed", slow);
    if (!this.#chart.layout || !this.#track) return;
    this.#showLoop(loop);
    const track = this.#tracks.find((track) => track.key === key);
    this.#playing = playing && Boolean(track);
    if (track && this.#chart.offsetParent) {
      if (track !== this.#track) this.#use(track);
      const at_s = clamp(track.toChart(time_s, this.#near_s), ...this.#whole);
      const [start_s, end_s] = this.#range;
      const span_s = end_s - start_s;
      const slack_s = this.#looped ? LOOP_SLACK_S : 0;
      const left = at_s !== this.#time_s && (at_s < start_s - slack_s || at_s > end_s + slack_s);
      if (left) this.#view(at_s - 0.1 * span_s, at_s + 0.9 * span_s);
      this.#time_s = at_s;
      if (playing) this.#near_s = at_s;
    }
    this.#showHead();
  }

  #showHead() {
    if (!this.#track || !this.#chart.offsetParent) return;
    const [start_s, end_s] = this.#range;
    const share = (this.#time_s - start_s) / (end_s - start_s);
    const [area, frame, head] = [this.#area, this.#chart.getBoundingClientRect(), this.#part("head")];
    head.hidden = share < 0 || share > 1;
    head.style.height = `${area.height}px`;
    head.style.translate = `${area.left - frame.left + share * area.width}px ${area.top - frame.top}px`;
    const position = `${clock(Math.max(this.#time_s, 0))} / ${clock(this.#whole[1])}`;
    this.#part("seek").value = this.#time_s;
    setAttribute(this.#part("seek"), "aria-valuetext", position);
    setText(this.#part("time"), position);
    setButton(this.#part("play"), t(this.#playing ? "pause" : "p_play"), this.#playing ? "pause" : "play");
  }
}
