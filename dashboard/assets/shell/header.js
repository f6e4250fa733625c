// What is being heard, how loud, and what was lost.

import { $, setAttribute, setText } from "../core/dom.js";
import { on } from "../core/feed.js";
import { number, t } from "../core/language.js";
import { clamp } from "../draw/surface.js";

const FLOOR_DB = -60;
const METER_S = 0.09;

export function startHeader() {
  setAttribute($("level"), "aria-valuemin", FLOOR_DB);
  setAttribute($("level"), "aria-valuemax", 0);
  let metered_s = -Infinity;
  on("now", ({ now }) => {
    const { kind, name, state, browser } = now.source;
    const halted = state === "running" || kind === "none" ? "" : t(state);
    const title = kind === "demo" ? t(name) : name;
    const source = kind === "microphone" && browser ? "" : t(`source_${kind}`, { name: title });
    setText($("source"), [halted, source].filter(Boolean).join(" · "));
    const count = now.dropped_samples;
    setText($("dropped"), count ? t("dropped", { count: number(count) }) : "");

    // A frame in which the meter moves is redrawn from the header down to the trace.
    if (state !== "running" || Math.abs(now.time_s - metered_s) >= METER_S) {
      metered_s = now.time_s;
      const level_db = state === "running" ? clamp(now.level_db, FLOOR_DB, 0) : FLOOR_DB;
      $("level-bar").style.transform = `scaleX(${1 - level_db / FLOOR_DB})`;
      setAttribute($("level"), "aria-valuenow", Math.round(level_db));
    }
    setText($("clipping"), now.clipping ? "!" : "");
    for (const attribute of ["aria-label", "title"]) {
      setAttribute($("clipping"), attribute, t(now.clipping ? "clipping" : "not_clipping"));
    }
  });
}
