import assert from "node:assert/strict";
import { test } from "node:test";
import { judge, tone } from "../../dashboard/assets/core/judge.js";

const SEGAH = { name: "Segâh", commas: 8, low: 5.83, high: 7.64, in_scale: true };
const HICAZ = { name: "Hicaz", commas: 18, low: 17.3, high: 18.7, in_scale: false };

/**
 * @param {number} karar_commas
 * @param {Record<string, any>} [changes]
 */
function heard(karar_commas, { step = SEGAH, held = true, makam = "ussak", ...now } = {}) {
  const label = { step_commas: step.commas, karar_commas, held };
  return { grid: { makam, steps: [SEGAH, HICAZ] }, now: { provisional: false, label, ...now } };
}

test("the verdict is that of the digits shown", () => {
  const shown = (/** @type {number} */ commas) => {
    const note = judge(heard(commas));
    return [note?.offset, note?.verdict];
  };
  assert.deepEqual(shown(7.56), [-0.4, "in_tune"]);
  assert.deepEqual(shown(7.649), [-0.4, "in_tune"]);
  assert.deepEqual(shown(7.66), [-0.3, "sharp"]);
  assert.deepEqual(shown(5.7), [-2.3, "flat"]);
  assert.deepEqual(shown(7.99), [0, "sharp"]);
});

test("an assumed name, an ornament and a note outside the makam are neither good nor off", () => {
  const notes = [
    judge(heard(7, { provisional: true })),
    judge(heard(7, { held: false })),
    judge(heard(18, { step: HICAZ })),
  ];
  assert.deepEqual(
    notes.map((note) => note?.verdict),
    ["provisional", "moving", "outside"],
  );
  assert.deepEqual(notes.map(tone), ["none", "none", "none"]);
});

test("with no makam, no note is outside it", () => {
  assert.equal(judge(heard(18, { step: HICAZ, makam: "" }))?.verdict, "in_tune");
});

test("the written note is the measure, in any octave, even if the makam lacks it", () => {
  const place = { step: HICAZ };
  assert.equal(judge(heard(18.2 - 53, { place }))?.verdict, "in_tune");
  assert.equal(judge(heard(8, { place }))?.verdict, "far_below");
  assert.equal(judge(heard(7, { place }), null)?.verdict, "in_tune");
});

test("a rest is not judged", () => {
  assert.equal(judge(heard(7, { label: null })), null);
});
