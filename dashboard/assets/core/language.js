// English and Turkish. The page follows the browser until the viewer switches.

import { $, setText } from "./dom.js";

const LANGUAGES = ["en", "tr"];
const phrases = {};
const listeners = [];
const formats = new Map();

function remembered(choice) {
  try {
    if (choice) localStorage.setItem("language", choice);
    return localStorage.getItem("language");
  } catch {
    return null; // storage is switched off
  }
}

export let language =
  [new URLSearchParams(location.search).get("lang"), remembered(), ...navigator.languages]
    .map((tag) => tag?.toLowerCase().split("-")[0])
    .find((tag) => LANGUAGES.includes(tag)) ?? "en";

/** Adds phrases, as `{ key: [english, turkish] }`. */
export const addWords = (words) => Object.assign(phrases, words);

/** The phrase `key`, with each `{name}` in it taken from `values`. */
export function t(key, values = {}) {
  const phrase = phrases[key]?.[LANGUAGES.indexOf(language)] ?? key;
  return phrase.replace(/\{(\w+)\}/g, (_, name) => values[name] ?? "");
}

function format(value, options) {
  const key = language + Object.values(options);
  if (!formats.has(key)) formats.set(key, new Intl.NumberFormat(language, options));
  return formats.get(key).format(value).replace("-", "−");
}

const fixed = (digits) => ({ minimumFractionDigits: digits, maximumFractionDigits: digits });
export const number = (value, digits = 0) => format(value, fixed(digits));
export const signed = (value, digits = 0) =>
  format(value, { ...fixed(digits), signDisplay: "exceptZero" });
export const percent = (share) => format(share, { style: "percent" });
export const clock = (time_s) =>
  `${Math.floor(time_s / 60)}:${String(Math.floor(time_s % 60)).padStart(2, "0")}`;

/** Fills in every `data-t` (text) and `data-t-label` (accessible name) under `root`. */
export function translate(root = document) {
  document.documentElement.lang = language;
  for (const node of root.querySelectorAll("[data-t]")) setText(node, t(node.dataset.t));
  for (const node of root.querySelectorAll("[data-t-label]")) {
    node.setAttribute("aria-label", t(node.dataset.tLabel));
  }
}

/** Calls `listener` whenever the language is switched. */
export const onLanguage = (listener) => listeners.push(listener);

/** Translates the page, and arms its switch. */
export function startLanguage() {
  translate();
  $("language").addEventListener("click", () => {
    language = LANGUAGES.find((other) => other !== language);
    remembered(language);
    translate();
    for (const listener of listeners) listener();
  });
}
