// Following her through the piece: the cursor, what Seyir knows of her place, and the needle.

import { configure } from "../core/api.js";
import { $, setAttribute, setName, setText } from "../core/dom.js";
import { on, state } from "../core/feed.js";
import { judge, tone } from "../core/judge.js";
import { signed, t } from "../core/language.js";
import { Needle } from "../draw/needle.js";
import { Trace } from "../draw/trace.js";
import { heardKarar, practising } from "./loop.js";
import { moveCursor, sheet, showSheet } from "./sheet.js";

const RESTING_S = 3;

/** A piece that Seyir has let go stays on the stand, until there is another. */
export function showFollow() {
  showSheet(state.settings.piece ?? state.piece?.name ?? sheet?.name ?? null);
}

/** The key of the phrase that says how the following goes. */
function standing() {
  const { now, piece } = state;
  if (!sheet || piece?.name !== sheet.name) return state.settings.piece ? "waiting" : "searching";
  if (Number.isInteger(now.place?.note)) return "following";
  return now.silence_s > RESTING_S || now.source.state !== "running" ? "waiting" : "lost";
}

function showPlace() {
  const status = standing();
  const note = status === "following" ? state.now.place.note : null;
  if (note !== null) heardKarar(state.now.place.karar_hz);
  if (!practising()) moveCursor(note);
  const values = { number: sheet?.notes[note]?.bar, count: sheet?.bars.length };
  setText($("pc-status"), t(`pc_${status}`, values));
  setAttribute($("pc-status"), "data-status", status);
}

function startTuner() {
  const needle = new Needle($("pc-needle"));
  const trace = new Trace($("pc-trace"));
  on("now grid", () => {
    if (!$("pc-tuner").offsetParent) return;
    const { now, grid, reading, piece } = state;
    const note = judge({ now, grid });
    const step = note?.step ?? state.now.place?.step;
    needle.draw(/** @type {object} */ (note ?? { step }));
    trace.draw({ now, grid, reading, piece });
    setName($("pc-perde"), step?.name ?? "");
    setText($("pc-verdict"), note ? t(note.verdict) : "");
    setText($("pc-offset"), note ? t("pc_commas", { commas: signed(note.offset, 1) }) : "");
    setAttribute($("pc-tuner"), "data-tone", tone(note));
  });
}

/** @param {() => boolean} isOpen Whether this is the pane that the address asks for. */
export function startFollow(isOpen) {
  $("pc-find").addEventListener("click", () => configure({ piece: null }));
  $("pc-keep").addEventListener("click", () => configure({ piece: sheet?.name }));
  const update = () => {
    $("pc-find").hidden = !state.settings.piece;
    $("pc-keep").hidden = Boolean(state.settings.piece);
    if (isOpen()) showFollow();
  };
  on("settings", update);
  on("settings piece", update);
  on("now grid", () => isOpen() && showPlace());
  startTuner();
}
