import assert from "node:assert/strict";
import { test } from "node:test";
import { DriftTeller } from "../../dashboard/assets/core/drift.js";

const WORDS = {
  t: (/** @type {string} */ key, values = {}) => `${key}(${Object.values(values).join()})`,
  number: (/** @type {number} */ value) => value.toFixed(1),
};

/** @param {number} drift_commas */
const state = (drift_commas, { piece_number = 0, locked = false } = {}) => ({
  reading: { drift_commas, piece_number, tonic_hz: 220 },
  settings: { tonic_hz: locked ? 220 : null },
  now: { epoch: 1 },
});

test("a drift is told once in a piece, however it goes on", () => {
  const teller = new DriftTeller();
  const states = [state(-1), state(-1.6), state(-1), state(-3), state(2, { piece_number: 1 })];
  assert.deepEqual(
    states.map((each) => teller.line(each, WORDS)),
    ["", "drift_sagged(1.6) drift_followed()", "", "", "drift_risen(2.0) drift_followed()"],
  );
});

test("the names are not said to follow when the karar is locked", () => {
  assert.equal(new DriftTeller().line(state(2, { locked: true }), WORDS), "drift_risen(2.0)");
});
