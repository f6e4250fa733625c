// Requests to the server. A refusal is shown to the user, and the result is then `undefined`.

import { $ } from "./dom.js";
import { refresh, state } from "./feed.js";
import { explain, number, percent, t } from "./language.js";
import { toast } from "./notices.js";

const PATIENCE_MS = 800;

function refuse(text) {
  toast(text, { alarm: true });
}

// Not `fetch`, which cannot report an upload's progress.
function send(method, url, body, prepare, quietly = false) {
  return new Promise((resolve) => {
    const call = new XMLHttpRequest();
    call.open(method, url);
    call.responseType = "json";
    prepare(call);
    call.onloadend = () => {
      if (call.status >= 200 && call.status < 300) return resolve(call.response);
      if (quietly) return resolve();
      const reason = call.response?.error;
      resolve(refuse(reason ? explain(reason) : t(call.status ? "request_failed" : "server_lost")));
    };
    call.send(body);
  });
}

/** Sends `body` as JSON, and resolves to the JSON of the answer. */
export function request(method, url, body, { quietly = false } = {}) {
  const prepare = (call) => call.setRequestHeader("Content-Type", "application/json");
  return send(method, url, JSON.stringify(body), prepare, quietly);
}

/** One of the routes of `dashboard/controls.py`. */
export async function control(name, body = {}) {
  let slow = false; // as when a method is compiled on its first use
  const timer = setTimeout(() => {
    slow = true;
    toast(t("working"), { lasting: true });
  }, PATIENCE_MS);
  const answer = await request("POST", `/api/${name}`, body);
  clearTimeout(timer);
  if (slow && answer !== undefined) toast("");
  return answer;
}

/** Changes some settings, such as `{ makam: "ussak", tonic_hz: null }`. */
export const configure = (changes) => control("settings", changes);

/** Calls `send(input)` when the input `id` changes. If refused, it goes back to what is true. */
export function bind(id, send) {
  $(id).addEventListener("change", async ({ target }) => {
    if (target.reportValidity() && (await send(target)) === undefined) refresh();
  });
}

/** Sends a file to a route that reads it with `dashboard/uploads.py`. */
export async function upload(url, file) {
  const limit = state.options.max_upload_bytes;
  if (file.size > limit)
    return refuse(t("too_large", { name: file.name, mb: number(limit / 1e6) }));
  const address = new URL(url, location);
  address.searchParams.set("name", file.name);
  const answer = await send("PUT", address, file, (call) => {
    call.upload.onprogress = ({ loaded, total }) =>
      toast(t("uploading", { name: file.name, share: percent(loaded / (total || 1)) }));
  });
  if (answer !== undefined) toast("");
  return answer;
}
