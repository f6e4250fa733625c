// The makam, its rivals, the karar and the ahenk, and their locks.

import { account } from "../core/account.js";
import { configure, control } from "../core/api.js";
import { $, setAttribute, setButton, setName, setText } from "../core/dom.js";
import { on, state } from "../core/feed.js";
import { language, number, percent, t } from "../core/language.js";

const likeliest = ({ reading }) => reading.makam ?? reading.candidates[0]?.makam;

const RANKS = [0, 1, 2];
const MOST_SHARE = 0.99; // a guess is never shown as certain
const LEAST_OTHER = 0.1;

function showCandidates({ candidates, other, makam }) {
  const another = other >= LEAST_OTHER ? [{ name: t("another_makam"), probability: other }] : [];
  const ranked = [...candidates, ...another].sort((a, b) => b.probability - a.probability);
  for (const rank of RANKS) {
    const [id, candidate] = [`candidate-${rank}`, ranked[rank]];
    const share = Math.min(candidate?.probability ?? 0, MOST_SHARE);
    setText($(`${id}-name`), candidate?.name ?? "");
    setText($(`${id}-share`), candidate ? percent(share) : "");
    $(`${id}-bar`).style.transform = `scaleX(${share})`;
    setAttribute($(id), "data-firm", makam !== null && candidate?.makam === makam);
  }
}

function showLock(button, locked, [free, held]) {
  setAttribute(button, "aria-pressed", locked);
  setButton(button, t(locked ? held : free), locked ? "locked" : "lock");
}

function show({ reading, settings, options }) {
  const { known, title, detail } = account(reading, { t, number, language });
  setName($("makam"), title);
  setAttribute($("makam-card"), "data-known", known);
  showCandidates(reading);
  $("candidates").hidden = Boolean(settings.makam || settings.piece);
  const contrast = ["makam", "family"].includes(known) && reading.contrast?.[language];
  setText($("contrast"), contrast || detail);
  $("contrast").classList.toggle("close", Boolean(contrast));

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
  on("piece", ({ piece }) => {
    setText($("piece-title"), piece ? [piece.title, piece.composer].filter(Boolean).join(" · ") : "");
  });
}
