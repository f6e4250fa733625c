// A list's row that says something about a place in a recording, with buttons to hear it.

import { element } from "../core/dom.js";
import { t } from "../core/language.js";
import { play } from "./player.js";

const LEAD_S = 0.8; // a note is hard to judge without the way into it

/** `key` names the button's phrase. */
export const action = (key, onclick, icon = "play") =>
  element("button", { className: "button", onclick }, element("i", { className: `icon icon-${icon}` }), t(key));

export function place(text, ...controls) {
  return element("li", {}, element("p", {}, text), element("div", { className: "row" }, ...controls));
}

export const playAround = (key, start_s, end_s) => play(key, start_s - LEAD_S, end_s + LEAD_S / 2);
