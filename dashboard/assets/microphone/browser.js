// What to call this browser, and what its refusals mean.

/** @type {[RegExp, string][]} */
const DEVICES = [
  [/iPhone/, "iPhone"],
  [/iPad/, "iPad"],
  [/Android/, "Android"],
  [/CrOS/, "Chromebook"],
  [/Windows/, "Windows"],
  [/Macintosh/, "Mac"],
  [/Linux/, "Linux"],
];

/** @type {[RegExp, string][]} Each claims to be those below it as well. */
const BROWSERS = [
  [/Edg\w*\//, "Edge"],
  [/SamsungBrowser/, "Samsung Internet"],
  [/OPR\//, "Opera"],
  [/YaBrowser/, "Yandex"],
  [/Firefox|FxiOS/, "Firefox"],
  [/Chrom|CriOS/, "Chrome"],
  [/Safari/, "Safari"],
];

/**
 * Such as "iPad (Safari)".
 * @param {{ userAgent: string, maxTouchPoints: number }} navigator
 */
export function deviceName({ userAgent, maxTouchPoints }) {
  const [found, browser] = [DEVICES, BROWSERS].map(
    (table) => table.find(([pattern]) => pattern.test(userAgent))?.[1],
  );
  const device = found === "Mac" && maxTouchPoints > 1 ? "iPad" : found; // it says it is a Mac
  return device && browser ? `${device} (${browser})` : (device ?? browser ?? "");
}

/**
 * The key of the phrase that gives the cure for a failure to open the microphone.
 * @param {{ name: string, message: string }} error
 */
export function cure({ name, message }) {
  if (name === "NotAllowedError" || name === "SecurityError") {
    return /system/i.test(message) ? "microphone_denied_by_system" : "microphone_denied";
  }
  if (name === "NotFoundError") return "microphone_not_found";
  if (name === "NotReadableError" || name === "AbortError") return "microphone_busy";
  return "microphone_unsupported";
}
