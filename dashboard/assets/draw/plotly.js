// Plotly is several megabytes, so it is fetched only when a chart is first shown.

import { element } from "../core/dom.js";
import { separators } from "../core/language.js";
import { faded, token } from "./surface.js";

let loading;

export function loadPlotly() {
  return (loading ??= new Promise((resolve, reject) => {
    const onload = () => resolve(window.Plotly);
    const onerror = () => {
      loading = undefined;
      reject(new Error("Plotly did not load"));
    };
    document.head.append(element("script", { src: "/plotly.js", onload, onerror }));
  }));
}

/** A Plotly layout in the page's colours and language, with `layout` laid over it. */
export function themed({ xaxis, yaxis, ...layout } = {}) {
  const axis = { gridcolor: faded("text", 0.08), zeroline: false, automargin: true };
  return {
    paper_bgcolor: "transparent",
    plot_bgcolor: "transparent",
    font: { family: token("sans"), color: token("muted"), size: 12 },
    colorway: ["gold", "turquoise", "coral", "violet", "sky", "leaf", "text"].map(token),
    separators: separators(),
    margin: { l: 8, r: 8, t: 8, b: 8 },
    xaxis: { ...axis, ...xaxis },
    yaxis: { ...axis, ...yaxis },
    ...layout,
  };
}
