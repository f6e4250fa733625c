// Choosing bars, and timing their notes and beats. Times are seconds from the first chosen bar.

/**
 * @typedef {object} SheetNote A note of the score, as `dashboard/piece/sheet.py` sends it.
 * @property {number} bar
 * @property {number} start_s At the written tempo, from the start of the piece.
 * @property {number} duration_s Zero for a grace note.
 * @property {number | null} commas Above the karar, where the masters play it. Null for a rest.
 */
/** @typedef {{ start_s: number, end_s: number, beats_s: number[] }} SheetBar */
/** @typedef {{ notes: SheetNote[], bars: SheetBar[] }} Music */
/** @typedef {{ first: number, last: number }} Bars Numbered from 1, and both included. */
/** @typedef {{ note: number, start_s: number, end_s: number }} TimedNote */
/** @typedef {TimedNote & { commas: number | null }} Tone */
/** @typedef {{ time_s: number, strong: boolean }} Click */
/** @typedef {{ tones: Tone[], clicks: Click[], duration_s: number }} Passage */

const GRACE_S = 0.07;

/**
 * One tap picks a bar, and a second reaches to another. A tap on the only bar lets it go.
 * @param {Bars | null} picked
 * @param {number} bar
 * @returns {Bars | null}
 */
export function afterTap(picked, bar) {
  if (!picked || picked.first !== picked.last) return { first: bar, last: bar };
  if (bar === picked.first) return null;
  return { first: Math.min(bar, picked.first), last: Math.max(bar, picked.first) };
}

/**
 * What sounds in some bars at `speed` times the written tempo. A note that is tied in from the
 * bar before is heard from the barline, and grace notes take their time from the next note.
 * @param {Music} music
 * @param {Bars} bars
 * @param {number} speed
 * @returns {Passage}
 */
export function passageOf(music, { first, last }, speed) {
  const bars = music.bars.slice(first - 1, last);
  const [from_s, to_s] = [bars[0].start_s, bars[bars.length - 1].end_s];
  /** @param {number} time_s */
  const at = (time_s) => (Math.min(Math.max(time_s, from_s), to_s) - from_s) / speed;
  /** @type {Tone[]} */
  const tones = [];
  /** @type {number[]} */
  let graces = [];
  for (const [note, { bar, start_s, duration_s, commas }] of music.notes.entries()) {
    if (!duration_s) {
      if (bar >= first && bar <= last) graces.push(note);
      continue;
    }
    let begin_s = at(start_s);
    const end_s = at(start_s + duration_s);
    if (end_s - begin_s < 0.005) continue;
    const grace_s = Math.min(GRACE_S, (end_s - begin_s) / (2 * graces.length));
    for (const grace of graces) {
      const pitch = music.notes[grace].commas;
      tones.push({ note: grace, start_s: begin_s, end_s: begin_s + grace_s, commas: pitch });
      begin_s += grace_s;
    }
    graces = [];
    tones.push({ note, start_s: begin_s, end_s, commas });
  }
  const clicks = bars.flatMap(({ beats_s }) =>
    beats_s.map((time_s, beat) => ({ time_s: at(time_s), strong: beat === 0 })),
  );
  return { tones, clicks, duration_s: at(to_s) };
}

/**
 * One bar of clicks to lead into `bar`: its own, or the next one's if that is longer.
 * @param {Music} music
 * @param {number} bar
 * @param {number} speed
 * @returns {Passage}
 */
export function countIn(music, bar, speed) {
  const [own, next] = [bar, Math.min(bar + 1, music.bars.length)].map((number) =>
    passageOf(music, { first: number, last: number }, speed),
  );
  const upbeat = bar === 1 && next.duration_s > own.duration_s + 0.01;
  return { ...(upbeat ? next : own), tones: [] };
}

/**
 * The note that was last begun by `time_s`, or null before the first and long after any.
 * @param {TimedNote[]} notes In the order of time.
 * @param {number} time_s
 */
export function noteAt(notes, time_s) {
  const begun = notes.findLast(({ start_s }) => start_s <= time_s);
  return begun && time_s < begun.end_s + 2 ? begun.note : null;
}

/**
 * A take's verdicts, with those in `bars` giving way to a later `round` of them, if there is one.
 * @template {{ note: number }} Verdict
 * @param {Verdict[]} take
 * @param {Verdict[] | null} round
 * @param {Bars | null} bars
 * @param {SheetNote[]} notes
 */
export function withRound(take, round, bars, notes) {
  if (!round || !bars) return take;
  const outside = take.filter(
    ({ note }) => notes[note].bar < bars.first || notes[note].bar > bars.last,
  );
  return [...outside, ...round];
}
