// A take against a reference: another take, a demo piece, or a recording that is opened here.

import { request, upload } from "../core/api.js";
import { $, fillSelect, pickFile, setAttribute, setText } from "../core/dom.js";
import { language, t } from "../core/language.js";
import { alignedTrack } from "./passages.js";
import { action, place, playAround } from "./places.js";
import { pause } from "./player.js";
import { Reel, trackOf } from "./reel.js";
import { keyOf, nameOf, recordingsBeside, reload, takeUrl } from "./takes.js";

const SIDES = ["take", "reference"];
let reel;
let take;
let tracks = [];
let asked;

function difference({ text, ...spans }) {
  const hear = (side) => () => {
    reel.reveal(...spans.take);
    playAround(tracks[side].key, ...spans[SIDES[side]]);
  };
  return place(text, action("p_yours", hear(0)), action("p_reference", hear(1)));
}

async function compare() {
  const reference = $("p-reference").value;
  const query = new URLSearchParams({ reference, ensemble: $("p-ensemble").checked, language });
  const wanted = JSON.stringify([take, String(query)]);
  if (asked === wanted) return;
  asked = wanted;
  pause();
  $("p-comparison").hidden = true;
  setText($("p-verdict"), t(reference ? "p_working" : "p_reference_hint"));
  if (!reference) return;
  const answer = await request("GET", `${takeUrl(take)}/comparison?${query}`);
  if (asked !== wanted) return;
  setText($("p-verdict"), answer ? answer.summary.join("\n") : t("p_failed"));
  if (!answer) return void (asked = undefined);
  if (!answer.same_piece) return;
  const { passages, differences, overlay } = answer;
  tracks = [trackOf(keyOf(take)), alignedTrack(reference, passages)];
  const rows = differences.length ? differences.map(difference) : [place(t("p_no_differences"))];
  $("p-differences").replaceChildren(...rows);
  $("p-comparison").hidden = false;
  await reel.show(overlay, tracks);
}

export function showComparison(shown) {
  take = shown;
  setText($("p-compare-title"), t("p_compare_title", { name: nameOf(take) }));
  fillSelect($("p-reference"), [["", t("p_choose_reference")], ...recordingsBeside(take)]);
  compare();
}

async function open(file) {
  setText($("p-verdict"), t("p_working"));
  const key = await upload("/api/practice/references", file);
  asked = undefined;
  if (key) $("p-reference").append(new Option(file.name, key, false, true));
  reload();
}

export function startCompare() {
  reel = new Reel("p-pair");
  reel.onTrack = (track) =>
    SIDES.forEach((side, i) => setAttribute($(`p-side-${side}`), "aria-pressed", track === tracks[i]));
  SIDES.forEach((side, i) => $(`p-side-${side}`).addEventListener("click", () => reel.switchTo(tracks[i])));
  for (const id of ["p-reference", "p-ensemble"]) $(id).addEventListener("change", compare);
  pickFile($("p-upload"), $("p-file"), open);
  $("p-compare").addEventListener("drop", (event) => {
    const [file] = event.dataTransfer.files;
    if (!file) return;
    event.preventDefault();
    event.stopPropagation(); // anywhere else on the page, the file would be played
    open(file);
  });
}
