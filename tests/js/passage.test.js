import assert from "node:assert/strict";
import test from "node:test";
import {
  afterTap,
  countIn,
  noteAt,
  passageOf,
  withRound,
} from "../../dashboard/assets/piece/passage.js";

// An upbeat, then two bars of two beats. The third note is tied over the barline.
const MUSIC = {
  bars: [
    { start_s: 0, end_s: 1, beats_s: [0] },
    { start_s: 1, end_s: 3, beats_s: [1, 2] },
    { start_s: 3, end_s: 5, beats_s: [3, 4] },
  ],
  notes: [
    { bar: 1, start_s: 0, duration_s: 1, commas: 0 },
    { bar: 2, start_s: 1, duration_s: 1, commas: null },
    { bar: 2, start_s: 2, duration_s: 2, commas: 6.5 },
    { bar: 3, start_s: 4, duration_s: 0, commas: 13 },
    { bar: 3, start_s: 4, duration_s: 1, commas: 0 },
  ],
};

test("two taps span the bars between them, and a third begins anew", () => {
  const one = afterTap(null, 7);
  assert.deepEqual(one, { first: 7, last: 7 });
  assert.equal(afterTap(one, 7), null);
  assert.deepEqual(afterTap(one, 4), { first: 4, last: 7 });
  assert.deepEqual(afterTap({ first: 4, last: 7 }, 5), { first: 5, last: 5 });
});

test("half the tempo takes twice as long, and a tie ends at the last barline", () => {
  assert.deepEqual(passageOf(MUSIC, { first: 2, last: 2 }, 0.5), {
    tones: [
      { note: 1, start_s: 0, end_s: 2, commas: null },
      { note: 2, start_s: 2, end_s: 4, commas: 6.5 },
    ],
    clicks: [
      { time_s: 0, strong: true },
      { time_s: 2, strong: false },
    ],
    duration_s: 4,
  });
});

test("a note tied in sounds from the barline, and a grace note delays the next", () => {
  assert.deepEqual(passageOf(MUSIC, { first: 3, last: 3 }, 1).tones, [
    { note: 2, start_s: 0, end_s: 1, commas: 6.5 },
    { note: 3, start_s: 1, end_s: 1.07, commas: 13 },
    { note: 4, start_s: 1.07, end_s: 2, commas: 0 },
  ]);
});

test("an upbeat is counted in with a whole bar", () => {
  const { tones, clicks, duration_s } = countIn(MUSIC, 1, 1);
  assert.deepEqual([tones.length, clicks.length, duration_s], [0, 2, 2]);
});

test("the cursor waits through a breath, and leaves in a long pause", () => {
  const notes = [
    { note: 5, start_s: 1, end_s: 2 },
    { note: 6, start_s: 9, end_s: 10 },
  ];
  assert.deepEqual(
    [0, 1, 3, 6, 9.5].map((time_s) => noteAt(notes, time_s)),
    [null, 5, 5, null, 6],
  );
});

test("a round's verdicts stand in for the take's, in its own bars alone", () => {
  const take = [0, 2, 4].map((note) => ({ note, verdict: "flat" }));
  const round = [{ note: 4, verdict: "in tune" }];
  assert.deepEqual(withRound(take, round, { first: 2, last: 3 }, MUSIC.notes), [take[0], ...round]);
  assert.deepEqual(withRound(take, null, { first: 2, last: 3 }, MUSIC.notes), take);
});
