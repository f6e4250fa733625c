// The live view.

import { $ } from "../core/dom.js";
import { on } from "../core/feed.js";
import { Trace } from "../draw/trace.js";
import { startAnalysis } from "./analysis.js";
import { startHistogram } from "./histogram.js";
import { startMakam } from "./makam.js";
import { startNaming } from "./naming.js";
import { startTimeline } from "./timeline.js";
import { startTuner } from "./tuner.js";

export function start(root) {
  const trace = new Trace($("trace"));
  on("now grid", (state) => root.hidden || trace.draw(state));
  startTuner();
  startNaming();
  startMakam();
  startHistogram();
  startTimeline();
  startAnalysis(root);
}
