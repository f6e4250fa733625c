import assert from "node:assert/strict";
import { test } from "node:test";
import { Coasting, comingNotes } from "../../dashboard/assets/core/written.js";

const PIECE = { commas: [0, 8, 22, null, 13, 0], duration_s: [1, 2, 0, 1, 1, 1] };

test("the notes to come leave out rests and grace notes, and go at her tempo", () => {
  assert.deepEqual(comingNotes(PIECE, { note: 1, progress: 0.5, tempo: 2 }, 1.2), [
    { start_s: -0.5, end_s: 0.5, commas: 8 },
    { start_s: 1, end_s: 1.5, commas: 13 },
  ]);
});

test("nothing comes after the end, or while the place is lost", () => {
  assert.equal(comingNotes(PIECE, { note: 5, progress: 0, tempo: 1 }, 9).length, 1);
  assert.deepEqual(comingNotes(PIECE, { note: null, progress: 0, tempo: 1 }, 9), []);
});

test("the notes glide on between the follower's steps, and stop soon after it does", () => {
  const coasting = new Coasting();
  const elapsed = [
    [0.5, 1],
    [0.5, 1.0625],
    [0.75, 1.125],
    [0.75, 3],
  ].map(([progress, time_s]) => coasting.elapsed({ note: 0, progress }, time_s));
  assert.deepEqual(elapsed, [0, 0.0625, 0, 0.15]);
});
