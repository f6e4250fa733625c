import assert from "node:assert/strict";
import { test } from "node:test";
import { account } from "../../dashboard/assets/core/account.js";

const WORDS = {
  language: "en",
  t: (/** @type {string} */ key, values = {}) => `${key}(${Object.values(values).join()})`,
  number: (/** @type {number} */ value) => value.toFixed(),
};
const NOTHING = {
  name: null,
  about: null,
  near: null,
  family: [],
  karar: null,
  tonic_hz: null,
  tonic_note: null,
  scale: [],
};

test("each thing that is learnt takes the title from the one before", () => {
  const learnt = [
    {},
    { scale: [{ note: "D3", commas: 0 }] },
    { tonic_hz: 147, tonic_note: "D3" },
    { karar: "Dügâh" },
    { family: ["Uşşak", "Beyâtî"] },
    { near: "Segâh" },
    { name: "Uşşak" },
  ];
  const titles = learnt.map(
    (_, i) => account(Object.assign({}, NOTHING, ...learnt.slice(0, i + 1)), WORDS).title,
  );
  assert.deepEqual(titles, [
    "listening()",
    "one_note_title(D3,0)",
    "karar_title(D3)",
    "karar_title(Dügâh)",
    "family(Uşşak)",
    "near(Segâh)",
    "Uşşak",
  ]);
});

test("a scale's steps add up to its span, however they round", () => {
  const scale = [0, 6.6, 13.2, 21.8].map((commas) => ({ note: "D3", commas }));
  assert.match(account({ ...NOTHING, scale }, WORDS).detail, /^scale_line\(D3,7 · 6 · 9\)/);
});

test("a makam that has no description is told by its karar", () => {
  const reading = { ...NOTHING, name: "Müstear", about: { en: "" }, karar: "Segâh", tonic_hz: 185 };
  assert.match(account(reading, WORDS).detail, /^karar_line_named\(Segâh/);
});
