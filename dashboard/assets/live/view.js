// The live view.

import { $ } from "../core/dom.js";
import { on } from "../core/feed.js";
import { Trace } from "../draw/trace.js";
import { startAnalysis } from "./analysis.js";
import { startHistogram } from "./histogram.js";
import { startMakam } from "./makam.js";
import { startTimeline } from "./timeline.js";
import { startTuner } from "./tuner.js";

export function start(root) {
  const trace = new Trace($("trace"));
  on("now grid", (state) => trace.draw(state));
  startTuner();
  startMakam();
  startHistogram();
  startTimeline();
  startAnalysis(root);
}
