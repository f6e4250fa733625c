// The main page. The address's `#NAME` picks the view, whose script is loaded when first shown.

import { $, laidOut, setAttribute } from "./core/dom.js";
import { on, refresh } from "./core/feed.js";
import { startLanguage, translate } from "./core/language.js";
import { startNotices } from "./core/notices.js";
import * as live from "./live/view.js";
import { startPhone } from "./microphone/phone.js";
import { startMicrophone } from "./microphone/view.js";
import { startHeader } from "./shell/header.js";
import { startKeys } from "./shell/keys.js";
import { startSettings } from "./shell/settings.js";
import { startTransport } from "./shell/transport.js";

const VIEWS = {
  live: async () => live,
  practice: () => import("./practice/view.js"),
  piece: () => import("./piece/view.js"),
};
const started = new Set();
let role;

async function showView() {
  const asked = location.hash.slice(1).split("/")[0];
  const allowed = Object.hasOwn(VIEWS, asked) && role === "control";
  const name = allowed ? asked : "live";
  for (const view in VIEWS) {
    $(`view-${view}`).hidden = view !== name;
    const link = document.querySelector(`nav a[href="#${view}"]`);
    setAttribute(link, "aria-current", view === name && "page");
  }
  if (!started.has(name)) {
    started.add(name);
    (await VIEWS[name]()).start($(`view-${name}`));
    translate();
  }
  refresh();
}

await laidOut;
startLanguage();
startNotices();
startHeader();
startTransport();
startMicrophone();
startPhone();
startSettings();
startKeys();
on("role", (state) => {
  if (role === state.role) return;
  role = state.role;
  showView();
});
addEventListener("hashchange", showView);
