// Naming a take, correcting its makam or karar, and deleting it.

import { request } from "../core/api.js";
import { $, fillSelect, setAttribute, setText } from "../core/dom.js";
import { state } from "../core/feed.js";
import { t } from "../core/language.js";
import { eject } from "./player.js";
import { nameOf, reload, takeUrl } from "./takes.js";

let take;

export function showEditor(shown) {
  if (shown.id !== take?.id) open(false);
  take = shown;
  setText($("p-title"), nameOf(take));
}

function open(wanted) {
  $("p-edit").hidden = !wanted;
  setAttribute($("p-rename"), "aria-expanded", wanted);
  if (!wanted) return;
  fillSelect($("p-take-makam"), [["", t("by_ear")], ...state.options.makams], take.makam);
  $("p-take-tonic").value = $("p-take-tonic").defaultValue = take.tonic_hz?.toFixed(2) ?? "";
  $("p-take-tonic").placeholder = t("by_ear");
  $("p-name").value = take.name;
  $("p-name").placeholder = nameOf({ ...take, name: "" });
  $("p-name").focus();
}

function close() {
  open(false);
  $("p-rename").focus();
}

async function keep() {
  const tonic = $("p-take-tonic");
  if (!tonic.reportValidity()) return;
  const tonic_hz = tonic.value === tonic.defaultValue ? take.tonic_hz : tonic.valueAsNumber || null;
  const changes = { name: $("p-name").value, makam: $("p-take-makam").value || null, tonic_hz };
  if ((await request("PATCH", takeUrl(take), changes)) === undefined) return;
  close();
  reload();
}

async function remove() {
  $("p-dialog").close();
  eject();
  await request("DELETE", takeUrl(take));
  await reload();
  $("p-tab-review").focus();
}

export function startEditor() {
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
