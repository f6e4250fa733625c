// The button for this browser's microphone, and what every page says of an open one.

import { $, element, setAttribute, setText } from "../core/dom.js";
import { on, refresh } from "../core/feed.js";
import { t } from "../core/language.js";
import { toast } from "../core/notices.js";
import { deviceName } from "./browser.js";
import { Capture } from "./capture.js";

const KEPT = "microphone";

/** @type {Capture | undefined} */
let capture;
let failure = ""; // the key of a phrase, shown until the next try or the next source

/**
 * The stream that this tab was sending, which a reload or a move to the stage goes on with.
 * @param {import("./capture.js").Stream | null} [stream] a new one to keep, or null for none
 * @returns {import("./capture.js").Stream | null}
 */
function kept(stream) {
  try {
    if (stream !== undefined) sessionStorage.setItem(KEPT, JSON.stringify(stream));
    return JSON.parse(sessionStorage.getItem(KEPT) ?? "null");
  } catch {
    return null; // storage is switched off
  }
}

/** @param {import("./capture.js").Stream | null} resumed */
function turnOn(resumed = null) {
  if (!isSecureContext) return turnOff("microphone_insecure");
  if (!navigator.mediaDevices || !window.AudioWorkletNode) return turnOff("microphone_unsupported");
  const stream = resumed ?? { id: crypto.randomUUID(), began_ms: Date.now() };
  kept(stream);
  failure = "";
  capture = new Capture(stream, resumed !== null, turnOff);
  refresh();
}

function turnOff(why = "") {
  capture?.close();
  capture = undefined;
  kept(null);
  failure = why === "microphone_superseded" ? "" : why;
  if (why && !failure) toast(t(why));
  refresh();
}

export function startMicrophone() {
  const button = $("this-microphone");
  const line = element("span");
  const offer = element("button", { className: "button primary", onclick: () => turnOn() });
  const notice = element("p", { id: "microphone-notice", className: "notice" }, line, offer);
  notice.setAttribute("role", "alert");
  $("problem")?.after(notice);
  button?.addEventListener("click", () => (capture ? turnOff() : turnOn()));

  let heard = "";
  on("role now", (/** @type {any} */ { role, lost, now: { source } }) => {
    if (heard && heard !== source.kind + source.name) failure = "";
    heard = source.kind + source.name;
    const whose = capture?.started ? "microphone_open_here" : "microphone_open_on";
    setText($("open-microphone"), source.browser ? t(whose, { name: source.browser }) : "");
    setAttribute(button, "aria-pressed", capture !== undefined);

    const deaf = source.kind === "microphone" && source.state === "waiting" && !source.browser;
    const offered = deaf && role === "control" && !capture && !lost;
    const phrase = capture?.held && source.state === "waiting" ? "microphone_touch" : failure;
    setText(line, phrase ? t(phrase) : "");
    setText(offer, t(failure ? "microphone_retry" : "microphone_offer"));
    for (const [node, shown] of [
      [notice, phrase || offered],
      [offer, failure || offered],
    ]) {
      if (node.hidden === Boolean(shown)) node.hidden = !shown;
    }
  });

  // iOS lets a page pass the browser's warning, and may then refuse its websockets.
  const trust = element("a", { href: "/seyir.crt" });
  on("lost", (/** @type {any} */ { lost, role }) => {
    if (role || !lost || location.protocol !== "https:" || !/^iP/.test(deviceName(navigator))) {
      return trust.remove();
    }
    setText(line, t("phone_trust"));
    setText(trust, t("phone_certificate"));
    notice.append(trust);
    notice.hidden = false;
    offer.hidden = true;
  });

  let begun = false;
  on("role", (/** @type {any} */ { role }) => {
    if (!begun && role === "control" && kept()) turnOn(kept());
    if (role !== "control" && capture) turnOff();
    begun = true;
  });
  notice.hidden = true;
}
