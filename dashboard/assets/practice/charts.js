// The server's Plotly figures, in the page's own type and colours.

import { loadPlotly, themed } from "../draw/plotly.js";

const resizing = new ResizeObserver((entries) => {
  for (const { target } of entries) if (target.offsetWidth && target.layout) Plotly.Plots.resize(target);
});

/** A chart stays still unless `extras` gives it a `dragmode`, so that a phone can scroll past. */
export async function drawFigure(node, { data, layout }, extras = {}) {
  const Plotly = await loadPlotly();
  const { font } = themed();
  const fitted = { ...layout, font, height: undefined, autosize: true, dragmode: false, ...extras };
  await Plotly.react(node, data, fitted, { displayModeBar: false, showTips: false, doubleClick: false });
  resizing.observe(node);
}
