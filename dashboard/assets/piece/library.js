// The library's pane. Dash searches, lists, downloads and removes; this chooses, and uploads.

import { configure, control, request, upload } from "../core/api.js";
import { $, pickFile, setText } from "../core/dom.js";
import { state } from "../core/feed.js";
import { explain, language, t } from "../core/language.js";
import { toast } from "../core/notices.js";
import { tellDash } from "./dash.js";
import { takeUrl } from "./review.js";

let takeId = "";
let serial = 0;

/** @param {string} id The take whose piece is being chosen, if any. */
export function showLibrary(id = takeId) {
  takeId = id;
  $("pc-for-take").hidden = !id;
  tellDash("pc-library-shown", { language, serial: serial++ });
}

/**
 * @param {string} piece
 * @param {boolean} isDemo Whether the demo has a recording of it.
 */
async function choose(piece, isDemo) {
  const answer = await (takeId
    ? request("PATCH", takeUrl(takeId), { piece })
    : configure({ piece }));
  if (answer === undefined) return;
  if (isDemo && !takeId && state.now.source.kind === "demo") control("demo");
  location.hash = takeId ? `#piece/review/${encodeURIComponent(takeId)}` : "#piece";
}

/**
 * @param {string} name
 * @param {string} title
 */
function askToRemove(name, title) {
  const dialog = $("pc-dialog");
  setText($("pc-question"), t("pc_remove_question", { title }));
  $("pc-cancel").onclick = () => dialog.close();
  $("pc-confirm").onclick = () => {
    dialog.close();
    tellDash("pc-removal", { name, serial: serial++ });
  };
  dialog.showModal();
}

/** @param {File} file */
async function add(file) {
  setText($("pc-added"), t("working"));
  /** @type {{ added: number, problems: string[] } | undefined} */
  const answer = await upload("/api/piece/scores", file);
  const lines = answer
    ? [t("pc_added", { count: answer.added }), ...answer.problems.map(explain)]
    : [];
  setText($("pc-added"), lines.join("\n"));
  showLibrary();
}

export function startLibrary() {
  addEventListener("pc-problem", (event) => {
    toast(explain(/** @type {CustomEvent<string>} */ (event).detail), { alarm: true });
  });
  pickFile($("pc-add"), $("pc-file"), add);
  $("pc-results").addEventListener("click", (/** @type {Event} */ { target }) => {
    const button = target instanceof Element && target.closest("button");
    if (!button) return;
    const { choose: chosen, demo, remove, title = "" } = button.dataset;
    if (chosen) choose(chosen, demo === "true");
    if (remove) askToRemove(remove, title);
  });
}
