import assert from "node:assert/strict";
import test from "node:test";
import { jumpFor, loopOver } from "../../dashboard/assets/practice/loop.js";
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
