// The makam, its rivals, the karar and the ahenk, and their locks.

import { configure, control } from "../core/api.js";
import { $, setAttribute, setButton, setName, setText } from "../core/dom.js";
import { on, state } from "../core/feed.js";
import { language, number, percent, t } from "../core/language.js";

const likeliest = ({ reading }) => reading.makam ?? reading.candidates[0]?.makam;

function showCandidates(candidates) {
  [...$("candidates").children].forEach((row, rank) => {
    const [name, bar, share] = row.children;
    const candidate = candidates[rank];
    setText(name, candidate?.name ?? "");
    setText(share, candidate ? percent(candidate.probability) : "");
    bar.firstElementChild.style.transform = `scaleX(${candidate?.probability ?? 0})`;
  });
}

function showLock(button, locked, [free, held]) {
  setAttribute(button, "aria-pressed", locked);
  setButton(button, t(locked ? held : free), locked ? "locked" : "lock");
}

function show({ reading, settings, options }) {
  setName($("makam"), reading.name ?? t("listening"));
  setAttribute($("makam-card"), "data-firm", reading.makam !== null);
  showCandidates(reading.candidates);
  const hint = reading.makam ? "" : t("listening_hint");
  setText($("contrast"), (reading.contrast ?? reading.about)?.[language] ?? hint);
  $("contrast").classList.toggle("close", reading.contrast !== null);

  const hertz = reading.tonic_hz && `${number(reading.tonic_hz, 1)} Hz`;
  setText($("karar"), [reading.karar, hertz].filter(Boolean).join(" · ") || "–");
  const name = new Map(options.ahenks).get(settings.ahenk);
  setText($("ahenk"), reading.ahenk ?? (settings.ahenk_chosen ? name : t("assumed", { name })));
  setText($("cesni"), reading.cesni ? t(`cesni_${reading.cesni.size}`, reading.cesni) : "–");

  showLock($("lock-makam"), settings.makam !== null, ["lock", "locked"]);
  showLock($("lock-tonic"), settings.tonic_hz !== null, ["lock_karar", "karar_locked"]);
  $("lock-makam").disabled = !likeliest({ reading });
  $("lock-tonic").disabled = !reading.tonic_hz;
}

export function startMakam() {
  $("lock-makam").addEventListener("click", () => {
    configure({ makam: state.settings.makam ? null : likeliest(state) });
  });
  $("lock-tonic").addEventListener("click", () => {
    configure({ tonic_hz: state.settings.tonic_hz ? null : state.reading.tonic_hz });
  });
  $("tonic-here").addEventListener("click", () => control("tonic-here"));
  on("reading settings options", show);
}
