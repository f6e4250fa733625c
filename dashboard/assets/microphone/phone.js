// The dialog that leads a phone to this page.

import { request } from "../core/api.js";
import { fillSelect, setText } from "../core/dom.js";

/**
 * @typedef {{ link: string, code: string }} Way a link, and its QR code as an image's source
 * @typedef {{ address: string, control: Way, view: Way }} Ways
 */

/** @type {(id: string) => any} */
const $ = (id) => document.getElementById(id);

/** @type {Ways[]} */
let addresses = [];

function show() {
  const ways = addresses.find(({ address }) => address === $("phone-address").value);
  $("phone-served").hidden = !ways;
  $("phone-unserved").hidden = Boolean(ways);
  $("phone-address").hidden = addresses.length < 2;
  if (!ways) return;
  const { link, code } = $("phone-watch").checked ? ways.view : ways.control;
  $("phone-code").src = code;
  setText($("phone-link"), link);
}

export function startPhone() {
  $("open-phone").addEventListener("click", async () => {
    const answer = await request("GET", "/api/phone", undefined);
    if (!answer) return;
    addresses = answer.addresses;
    fillSelect(
      $("phone-address"),
      addresses.map(({ address }) => [address, address]),
    );
    setText($("phone-print"), answer.fingerprint);
    show();
    $("phone").showModal();
  });
  $("close-phone").addEventListener("click", () => $("phone").close());
  for (const id of ["phone-watch", "phone-address"]) $(id).addEventListener("change", show);
}
