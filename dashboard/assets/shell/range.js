// Says when a sound lies outside the range that is tracked, and widens the range at a tap.

import { configure } from "../core/api.js";
import { $, setText } from "../core/dom.js";
import { on } from "../core/feed.js";
import { number, t } from "../core/language.js";

const LINGER_MS = 8000; // time to put an instrument down

export function startRange() {
  /** @type {{ hz: number, fmin_hz: number, fmax_hz: number } | null} */
  let outside = null;
  let heardAt = 0;
  $("widen").addEventListener("click", () => {
    if (outside) configure({ fmin_hz: outside.fmin_hz, fmax_hz: outside.fmax_hz });
  });
  on("now settings", ({ now, settings }) => {
    if (now.outside) [outside, heardAt] = [now.outside, performance.now()];
    if (!outside) return;
    const { hz, fmin_hz, fmax_hz } = outside;
    const inside = settings.fmin_hz <= hz && hz <= settings.fmax_hz;
    if (inside || performance.now() - heardAt > LINGER_MS) outside = null;
    $("range-notice").hidden = !outside;
    const range = { low: number(settings.fmin_hz), high: number(settings.fmax_hz) };
    const pitch = number(Number(hz.toPrecision(2)));
    setText($("range-problem"), t("out_of_range", { hz: pitch, ...range }));
    setText($("widen"), t("widen", { low: number(fmin_hz), high: number(fmax_hz) }));
    $("widen").hidden = fmin_hz === settings.fmin_hz && fmax_hz === settings.fmax_hz;
  });
}
