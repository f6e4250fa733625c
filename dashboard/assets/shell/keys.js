// Single keys for a player whose hands are busy. Each does what a visible control does.

import { $, element } from "../core/dom.js";
import { on, state } from "../core/feed.js";
import { t } from "../core/language.js";
import { showSettings } from "./settings.js";
import { seekBy } from "./transport.js";

const press = (id) => () => $(id).click();
const SHORTCUTS = [
  { shown: "key_space", does: "key_pause", keys: { " ": press("pause") } },
  {
    shown: "← →",
    does: "key_seek",
    keys: { arrowleft: () => seekBy(-5), arrowright: () => seekBy(5) },
  },
  { shown: "R", does: "reset", keys: { r: press("reset") } },
  { shown: "M", does: "key_lock_makam", keys: { m: press("lock-makam") } },
  { shown: "K", does: "key_lock_karar", keys: { k: press("lock-tonic") } },
  { shown: "T", does: "tonic_here", keys: { t: press("tonic-here") } },
  { shown: "S", does: "settings", keys: { s: press("open-settings") } },
];

export function startKeys() {
  addEventListener("keydown", (event) => {
    const key = event.key?.toLowerCase();
    if (key === "escape" && !$("settings").hidden) return showSettings(false);
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (state.role !== "control" || $("view-live").hidden) return;
    if (event.target.matches(key === " " ? "input, select, button, summary" : "input, select"))
      return;
    const act = SHORTCUTS.find(({ keys }) => key in keys)?.keys[key];
    if (!act) return;
    event.preventDefault();
    act();
  });
  on("role", () => {
    const rows = SHORTCUTS.flatMap(({ shown, does }) => [
      element("dt", {}, element("kbd", {}, t(shown))),
      element("dd", {}, t(does)),
    ]);
    $("keys").replaceChildren(...rows);
  });
}
