// Opening an audio file as a take, by its button or by dropping it on the view.

import { upload } from "../core/api.js";
import { $, pickFile, setAttribute } from "../core/dom.js";
import { t } from "../core/language.js";
import { toast } from "../core/notices.js";
import { address, reload } from "./takes.js";

/** @param {File} file */
async function open(file) {
  setAttribute($("p-open"), "aria-busy", true);
  toast(t("p_opening", { name: file.name }), { lasting: true });
  const id = await upload("/api/practice/takes", file);
  setAttribute($("p-open"), "aria-busy", false);
  if (!id) return;
  await reload();
  location.hash = address("review", id);
}

export function startOpening() {
  pickFile($("p-open"), $("p-open-file"), open);
  $("p-view").addEventListener("drop", (/** @type {DragEvent} */ event) => {
    const file = event.dataTransfer?.files[0];
    if (!file || /\.scl$/i.test(file.name)) return;
    event.preventDefault();
    event.stopPropagation(); // in another view, the file would be played
    open(file);
  });
}
