// The analysis panel: three estimators on the same sound, its spectrum, and the VMD's modes.

import { $ } from "../core/dom.js";
import { on, refresh, wantAnalysis } from "../core/feed.js";
import { loadPlotly, themed } from "../draw/plotly.js";
import { token } from "../draw/surface.js";

const DASHES = ["solid", "dash", "dot"];
const RANGE_DB = 80;
const LOWEST_HZ = 20;
const CONFIG = { staticPlot: true, responsive: true };

function estimators({ contours }) {
  const end_s = Math.max(...Object.values(contours).map(({ time_s }) => time_s.at(-1) ?? 0));
  const lines = Object.entries(contours).map(([name, { time_s, f0_hz }], i) => ({
    name,
    mode: "lines",
    x: time_s.map((time) => time - end_s),
    y: f0_hz.map((hz) => hz || null),
    line: { width: 4 - i, dash: DASHES[i % DASHES.length] },
  }));
  const legend = { orientation: "h", x: 0, y: 1, yanchor: "bottom" };
  const axes = { xaxis: { range: [-6, 0], ticksuffix: " s" }, yaxis: { ticksuffix: " Hz" } };
  return [lines, { legend, showlegend: true, ...axes }];
}

/** Frequency across, and the top `RANGE_DB` of `levels_db` in steps that keep the axis still. */
function spectral(spectrum_hz, levels_db) {
  const top_db = 20 * Math.ceil(Math.max(...levels_db) / 20);
  return {
    showlegend: false,
    xaxis: { range: [LOWEST_HZ, spectrum_hz.at(-1)], ticksuffix: " Hz" },
    yaxis: { range: [top_db - RANGE_DB, top_db], ticksuffix: " dB" },
  };
}

function spectrum({ spectrum_hz, spectrum_db }) {
  const line = { mode: "lines", x: spectrum_hz, y: spectrum_db, line: { width: 1.5 } };
  return [[line], spectral(spectrum_hz, spectrum_db)];
}

function modes({ spectrum_hz, spectrum_db, modes_db, centres_hz }) {
  const lines = modes_db.map((levels_db) => ({
    mode: "lines",
    x: spectrum_hz,
    y: levels_db,
    line: { width: 1.5 },
  }));
  const centres = {
    mode: "text",
    x: centres_hz,
    y: modes_db.map((levels_db) => Math.max(...levels_db)),
    text: centres_hz.map((hz) => hz.toFixed()),
    textposition: "top center",
    textfont: { size: 10, color: token("text") },
  };
  return [[...lines, centres], spectral(spectrum_hz, [...spectrum_db, ...centres.y])];
}

export function startAnalysis(view) {
  const panel = $("analysis");
  let Plotly;
  const wanted = () => panel.open && !view.hidden;
  panel.addEventListener("toggle", async () => {
    wantAnalysis(wanted());
    if (!panel.open) return;
    panel.scrollIntoView({ block: "nearest" });
    Plotly = await loadPlotly();
    refresh();
  });
  on("role", () => wantAnalysis(wanted())); // runs again whenever the view changes
  on("analysis", ({ analysis }) => {
    if (!Plotly || !analysis || !wanted()) return;
    for (const [id, chart] of Object.entries({ estimators, spectrum, modes })) {
      const [lines, layout] = chart(analysis);
      // A task for each chart, so that the trace can be painted between them.
      setTimeout(() => Plotly.react($(id), lines, themed(layout), CONFIG));
    }
  });
}
