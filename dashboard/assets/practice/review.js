// The report on one take. The server analyses, words and draws it.

import { request } from "../core/api.js";
import { $, element, setText } from "../core/dom.js";
import { state } from "../core/feed.js";
import { language, percent, t } from "../core/language.js";
import { toHertz } from "../core/pitch.js";
import { drawFigure } from "./charts.js";
import { showEditor, startEditor } from "./editor.js";
import { showGuess } from "./guess.js";
import { showPhrase, startPhrase } from "./phrase.js";
import { action, place, playAround } from "./places.js";
import { pause } from "./player.js";
import { Reel, trackOf } from "./reel.js";
import { drill } from "./scale.js";
import { playTone } from "./sounds.js";
import { address, keyOf, library, takeUrl } from "./takes.js";

let reel;
let asked;
let karar_hz;

function fix(take, { makam, tonic_hz }, { text, start_s, end_s, aim }) {
  if (!aim) return place(text);
  const yours = () => {
    reel.reveal(start_s, end_s);
    playAround(keyOf(take), start_s, end_s);
  };
  const inTune = () => {
    pause();
    playTone(aim.hz);
  };
  const practise = async () => {
    if ((await request("POST", `${takeUrl(take)}/setting`, { makam, tonic_hz })) === undefined) return;
    location.hash = address("practise");
    drill({ makam, tonic_hz, commas: aim.written_commas });
  };
  const buttons = [["p_yours", yours], ["p_target", inTune], ["p_practise", practise, "target"]];
  return place(text, ...buttons.map((button) => action(...button)));
}

function showTable({ headings, rows, verdicts, seldom, legend }) {
  const head = element("tr", {}, ...headings.map((text) => element("th", { scope: "col" }, text)));
  const body = rows.map(([perde, ...cells], i) =>
    element(
      "tr",
      { className: `${{ "in tune": "", outside: "apart", brief: "apart" }[verdicts[i]] ?? "off"} ${seldom[i] ? "seldom" : ""}` },
      element("th", { scope: "row" }, perde),
      ...cells.map((text) => element("td", {}, text)),
    ),
  );
  $("p-table").replaceChildren(element("thead", {}, head), element("tbody", {}, ...body));
  setText($("p-legend"), legend.join(" "));
}

async function showReport(take, report) {
  setText($("p-summary"), report.summary.join(" "));
  karar_hz = report.tonic_hz;
  showGuess(report);
  $("p-score").hidden = report.share === null || report.in_doubt;
  setText($("p-standing"), report.standing);
  setText($("p-drift"), report.drift);
  setText($("p-share"), percent(report.share));
  $("p-fixes").replaceChildren(...report.fixes.map((entry) => fix(take, report, entry)));
  $("p-degrees-card").hidden = !report.table.rows.length || report.in_doubt;
  showTable(report.table);
  for (const link of $("p-downloads").children) {
    link.href = `${takeUrl(take)}/save/${link.dataset.kind}?language=${language}`;
    link.download = "";
  }
  $("p-report").hidden = false;
  await reel.show(report.contour, [trackOf(keyOf(take))]);
  if (!$("p-degrees-card").hidden) await drawFigure($("p-degrees"), report.degrees);
}

async function showProgress(progress) {
  $("p-progress-card").hidden = !progress;
  if (!progress) return;
  setText($("p-progress-text"), t(progress.figure ? "p_progress_many" : "p_progress_one", progress));
  $("p-progress").hidden = !progress.figure;
  if (progress.figure) await drawFigure($("p-progress"), progress.figure);
}

/** Shows `take`. Its report is fetched only if something that it depends on has changed. */
export async function showReview(take, takes) {
  showEditor(take);
  showPhrase(take);
  $("p-piece").hidden = !library.has_scores;
  $("p-notation").href = `#piece/review/${encodeURIComponent(take.id)}`;
  const wanted = { id: take.id, basis: JSON.stringify([take, takes.length, language, state.settings.theory_only]) };
  if (asked?.basis === wanted.basis) return;
  if (asked?.id !== take.id || $("p-report").hidden) {
    $("p-report").hidden = $("p-score").hidden = $("p-guess").hidden = $("p-progress-card").hidden = true;
    setText($("p-summary"), `${t("p_working")} ${t("p_working_text")}`);
  }
  asked = wanted;
  $("p-review").ariaBusy = true;
  const report = await request("GET", `${takeUrl(take)}/report?language=${language}`);
  if (asked !== wanted) return;
  if (report) {
    await showReport(take, report);
    const progress = await request("GET", `${takeUrl(take)}/progress?language=${language}`);
    if (asked !== wanted) return;
    await showProgress(progress);
  } else {
    asked = undefined;
    $("p-report").hidden = $("p-score").hidden = true;
    setText($("p-summary"), t("p_failed"));
  }
  $("p-review").ariaBusy = false;
}

export function startReview() {
  reel = new Reel("p-take");
  startEditor(() => {
    const commas = $("p-report").hidden ? undefined : reel.commasHere;
    return commas === undefined ? undefined : toHertz(commas, { karar_hz });
  });
  startPhrase(reel);
}
