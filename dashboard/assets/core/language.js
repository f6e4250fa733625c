// The page follows the browser until the viewer switches.

import tables from "/languages.js";
import { $, setText } from "./dom.js";
import { translateError } from "./errors.js";

const LANGUAGES = Object.keys(tables);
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

const nextLanguage = () => LANGUAGES[(LANGUAGES.indexOf(language) + 1) % LANGUAGES.length];

export function separators() {
  const { decimal_mark, group_mark } = tables[language].language;
  return decimal_mark + group_mark;
}

/** The phrase `key`, with each `{name}` in it taken from `values`. */
export function t(key, values = {}) {
  if (key === "other_language") return tables[nextLanguage()].language.name;
  const phrase = tables[language].page[key] ?? key;
  return phrase.replace(/\{(\w+)\}/g, (_, name) => values[name] ?? "");
}

const explained = { key: "", text: "" }; // a lasting problem is shown again with every update

/** A message of the server's, in the viewer's language. */
export function explain(message) {
  if (!message) return "";
  if (explained.key !== language + message) {
    explained.key = language + message;
    explained.text = translateError(message, tables[language].errors);
  }
  return explained.text;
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
    language = nextLanguage();
    remembered(language);
    translate();
    for (const listener of listeners) listener();
  });
}
