import assert from "node:assert/strict";
import test from "node:test";
import { firstView, timeTicks } from "../../dashboard/assets/practice/axis.js";
import { jumpFor, loopOver } from "../../dashboard/assets/practice/loop.js";
import { alignedTrack } from "../../dashboard/assets/practice/passages.js";
import { arrowOf, keysOf, routeOf } from "../../dashboard/assets/practice/route.js";

const RAST = {
  steps: [-5, 0, 9, 17, 22, 26, 31, 40, 44, 48, 53, 62].map((commas) => ({ commas })),
  ascending: [0, 9, 17, 22, 31, 40, 48, 53],
  descending: [53, 44, 40, 31, 22, 17, 9, 0],
};

test("each way takes its own seventh", () => {
  const keys = keysOf(RAST, null);
  for (const scale of [RAST.ascending, RAST.descending]) {
    const walked = routeOf(keys, scale).map((at) => keys[at].commas);
    assert.deepEqual(walked, scale);
  }
  assert.equal(keys.map(({ commas }) => arrowOf(RAST, commas) || "-").join(""), "------↓↑-");
});

test("a perde that a report asks for gets a key, and joins no scale", () => {
  const keys = keysOf(RAST, -5);
  assert.deepEqual([keys[0].commas, routeOf(keys, RAST.ascending)[0]], [-5, 1]);
});

test("a loop starts in the recording, and is long enough to hear", () => {
  assert.deepEqual(loopOver("a", -0.8, 2), { key: "a", start_s: 0, end_s: 2 });
  assert.deepEqual(loopOver("a", 3, 3), { key: "a", start_s: 2.75, end_s: 3.25 });
});

test("the sound goes back at the end of the loop, or of the recording", () => {
  const loop = loopOver("a", 2, 4);
  /** @type {(time_s: number, duration_s?: number, key?: string) => number | null} */
  const at = (time_s, duration_s = 9, key = "a") => jumpFor(loop, { key, time_s, duration_s });
  assert.deepEqual([at(1), at(3.9), at(4), at(3, 3)], [null, null, 2, 2]);
  assert.deepEqual([at(5, 9, "b"), at(1.5, 1.5), at(3, Number.NaN)], [null, null, null]);
});

// She sings the reference's first ten seconds twice, at half its speed, and then skips ten.
const REPEATED = alignedTrack("teacher", [
  { take_s: [0, 20], reference_s: [0, 10] },
  { take_s: [22, 42], reference_s: [0, 10] },
  { take_s: [50, 60], reference_s: [20, 30] },
]);

test("both rounds of a repeat lead to the one place in the reference", () => {
  assert.deepEqual([4, 26, 48, 55, 99].map(REPEATED.fromChart), [2, 2, 20, 25, 30]);
});

test("the reference's playhead stays in the round that is being heard", () => {
  const { toChart } = REPEATED;
  assert.deepEqual([toChart(2, 3), toChart(2, 25), toChart(25, 3)], [4, 26, 55]);
});

test("a loop over a repeat, or over what the reference lacks, still runs forward", () => {
  assert.deepEqual(REPEATED.spanOf(16, 26), [0, 10]);
  assert.deepEqual(REPEATED.spanOf(24, 30), [1, 4]);
  assert.deepEqual(REPEATED.spanOf(43, 45), [10, 12]);
});

test("times are labelled as densely as there is room", () => {
  assert.deepEqual(timeTicks(0, 96, 280), [0, 30, 60, 90]);
  assert.deepEqual(timeTicks(61.5, 64.2, 900), [62, 63, 64]);
});

test("a song opens whole on a desktop, and at its first phrases on a phone", () => {
  assert.deepEqual(firstView([0, 96], 900, 0), [0, 96]);
  assert.deepEqual(firstView([0, 96], 300, 0), [0, 20]);
});
