// Selecting a phrase of a take, and finding where else it occurs.

import { request } from "../core/api.js";
import { $, fillSelect, setText } from "../core/dom.js";
import { language, onLanguage, t } from "../core/language.js";
import { action, place } from "./places.js";
import { play } from "./player.js";
import { keyOf, recordingsBeside, takeUrl } from "./takes.js";

let take;
let reel;
let asked;

const span = () => ({ start_s: $("p-from").valueAsNumber, end_s: $("p-to").valueAsNumber });
const selected = () => span().start_s < span().end_s;

export function showPhrase(shown) {
  if (shown.id !== take?.id) {
    $("p-from").value = $("p-to").value = "";
    forget();
  }
  take = shown;
  fillSelect($("p-within"), [["", t("p_this_take")], ...recordingsBeside(take)]);
}

function forget() {
  asked = undefined;
  $("p-matches").replaceChildren();
  setText($("p-found"), "");
  $("p-find").disabled = $("p-hear-phrase").disabled = !selected();
}

function shade(matches = []) {
  const phrase = selected() && $("p-phrase").open ? [{ ...span(), colour: "sky" }] : [];
  reel.shade([...phrase, ...matches.map((match) => ({ ...match, colour: "violet" }))]);
}

function change() {
  forget();
  shade();
}

function select(start_s, end_s) {
  $("p-from").value = Math.max(start_s, 0).toFixed(1);
  $("p-to").value = end_s.toFixed(1);
  change();
  if (selected()) find();
}

async function find() {
  forget();
  const within = $("p-within").value;
  const query = (asked = new URLSearchParams({ ...span(), within, language }));
  setText($("p-found"), t("p_working"));
  const matches = await request("GET", `${takeUrl(take)}/phrase?${query}`);
  if (asked !== query) return;
  if (!matches) return setText($("p-found"), t("p_phrase_hint"));
  setText($("p-found"), t(matches.length ? "p_found" : "p_not_found", { count: matches.length }));
  const row = ({ text, start_s, end_s }) =>
    place(text, action("p_play", () => play(within || keyOf(take), start_s, end_s)));
  $("p-matches").replaceChildren(...matches.map(row));
  shade(within ? [] : matches);
}

export function startPhrase(itsReel) {
  reel = itsReel;
  $("p-phrase").addEventListener("toggle", ({ target }) => {
    reel.selectWith(target.open ? select : null);
    change();
  });
  for (const id of ["p-from", "p-to", "p-within"]) $(id).addEventListener("input", change);
  $("p-find").addEventListener("click", find);
  $("p-hear-phrase").addEventListener("click", () => play(keyOf(take), span().start_s, span().end_s));
  onLanguage(forget);
}
