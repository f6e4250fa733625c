import assert from "node:assert/strict";
import test from "node:test";
import { translateError } from "../../dashboard/assets/core/errors.js";

const TABLE = {
  "{}: {}": "{0}: {1}",
  "{}: has no channel {} (of {}).": "{0}: {2} kanaldan {1}. yok.",
  "the file is empty.": "dosya boş.",
};

test("values keep their text, and may change places", () => {
  assert.equal(
    translateError("<b>{1}$&.wav: has no channel 3 (of 2).", TABLE),
    "<b>{1}$&.wav: 2 kanaldan 3. yok.",
  );
});

test("a message inside a message is translated too", () => {
  assert.equal(translateError("a.wav: the file is empty.", TABLE), "a.wav: dosya boş.");
});

test("an unknown message stays whole", () => {
  assert.equal(translateError("the file is empty!", TABLE), "the file is empty!");
});
