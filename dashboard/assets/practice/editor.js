// Naming a take, correcting its makam or karar, and deleting it.

import { request } from "../core/api.js";
import { $, setAttribute, setText } from "../core/dom.js";
import { t } from "../core/language.js";
import { toast } from "../core/notices.js";
import { fillMakams } from "../shell/settings.js";
import { eject } from "./player.js";
import { nameOf, reload, takeUrl } from "./takes.js";

let take;
let pitchHere;

export function showEditor(shown) {
  if (shown.id !== take?.id) open(false);
  take = shown;
  setText($("p-title"), nameOf(take));
}

function open(wanted) {
  $("p-edit").hidden = !wanted;
  setAttribute($("p-rename"), "aria-expanded", wanted);
  if (!wanted) return;
  fillMakams($("p-take-makam"), take.makam);
  $("p-take-tonic").value = $("p-take-tonic").defaultValue = take.tonic_hz?.toFixed(2) ?? "";
  $("p-take-tonic").placeholder = t("by_ear");
  $("p-name").value = take.name;
  $("p-name").placeholder = nameOf({ ...take, name: "" });
  $("p-name").focus();
}

export function editSetting() {
  open(true);
  $("p-take-makam").focus();
}

/** Changes some of the take's name, makam and karar. Resolves to whether that was done. */
export async function describe(changes) {
  const { name, makam, tonic_hz } = take;
  const done = (await request("PATCH", takeUrl(take), { name, makam, tonic_hz, ...changes })) !== undefined;
  if (done) reload();
  return done;
}

function takeKararHere() {
  const hz = pitchHere();
  if (hz) $("p-take-tonic").value = hz.toFixed(2);
  else toast(t("p_no_note_here"));
}

function close() {
  open(false);
  $("p-rename").focus();
}

async function keep() {
  const tonic = $("p-take-tonic");
  const tonic_hz = tonic.value === tonic.defaultValue ? take.tonic_hz : tonic.value.trim() || null;
  const changes = { name: $("p-name").value, makam: $("p-take-makam").value || null, tonic_hz };
  if (await describe(changes)) close();
}

async function remove() {
  $("p-dialog").close();
  eject();
  await request("DELETE", takeUrl(take));
  await reload();
  $("p-tab-review").focus();
}

/** `hzHere()` gives the pitch under the playhead, if there is one. */
export function startEditor(hzHere) {
  pitchHere = hzHere;
  $("p-karar-here").addEventListener("click", takeKararHere);
  $("p-rename").addEventListener("click", () => open($("p-edit").hidden));
  $("p-keep").addEventListener("click", keep);
  $("p-edit").addEventListener("keydown", (event) => {
    if (event.key === "Escape") close();
    if (event.key === "Enter" && event.target.matches("input")) keep();
  });
  $("p-delete").addEventListener("click", () => {
    setText($("p-question"), t("p_question", { name: nameOf(take) }));
    $("p-dialog").showModal();
  });
  $("p-cancel").addEventListener("click", () => $("p-dialog").close());
  $("p-confirm").addEventListener("click", remove);
}
