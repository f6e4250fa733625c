// The practice view. The address, `#practice/PANE/TAKE`, says what it shows.

import { $, setAttribute } from "../core/dom.js";
import { on, state } from "../core/feed.js";
import { showComparison, startCompare } from "./compare.js";
import { startOpening } from "./opening.js";
import { pause, setLoop } from "./player.js";
import { showReview, startReview } from "./review.js";
import { startScale, stopWalk } from "./scale.js";
import { startSetup } from "./setup.js";
import { startSounds, stopDrone } from "./sounds.js";
import { address, library, markTake, startTakes } from "./takes.js";
import { startTuner } from "./tuner.js";

const PANES = { practise() {}, review: showReview, compare: showComparison };
let take;

function show() {
  const [view, asked, id] = location.hash.slice(1).split("/");
  const pane = Object.hasOwn(PANES, asked) ? asked : "practise";
  if (view !== "practice" || pane !== "practise") {
    stopDrone();
    stopWalk();
  }
  if (view !== "practice" || !state.settings) return;
  const { takes } = library;
  const named = takes.find((other) => encodeURIComponent(other.id) === id);
  take = named ?? takes.find((other) => other.id === take?.id) ?? takes[0];
  const ready = pane === "practise" || Boolean(take);
  setAttribute($("p-view"), "data-pane", pane);
  $("p-empty").hidden = ready || !library.folder;
  for (const name in PANES) {
    $(`p-${name}`).hidden = name !== pane || !ready;
    $(`p-tab-${name}`).href = address(name, name !== "practise" && take?.id);
    setAttribute($(`p-tab-${name}`), "aria-current", name === pane && "page");
  }
  if (pane === "practise") markTake("review");
  else markTake(pane, take);
  if (ready) PANES[pane](take, takes);
}

export function start() {
  startSetup();
  startSounds();
  startScale();
  startTuner();
  startReview();
  startCompare();
  startOpening();
  startTakes(show);
  let theoryOnly;
  on("settings options", ({ settings }) => {
    if (theoryOnly !== settings.theory_only) show();
    theoryOnly = settings.theory_only;
  });
  addEventListener("hashchange", () => {
    pause();
    setLoop();
    show();
    scrollTo(0, 0);
  });
}
