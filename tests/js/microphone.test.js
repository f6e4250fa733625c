import assert from "node:assert/strict";
import test from "node:test";
import { cure, deviceName } from "../../dashboard/assets/microphone/browser.js";
import { SampleCounter } from "../../dashboard/assets/microphone/counter.js";
import { Sender } from "../../dashboard/assets/microphone/sender.js";

const RATE = 8000;
const SIZE = 160;

/**
 * The gaps, as `[the packet after, seconds]`, among packets that were captured at `clock_s(n)`.
 * @param {number} count
 * @param {(n: number) => number} clock_s
 */
function gaps(count, clock_s) {
  const counter = new SampleCounter(RATE);
  const packets = Array.from({ length: count }, (_, n) =>
    counter.push(new Int16Array(SIZE), clock_s(n)),
  ).flat();
  assert.equal(packets.length, count);
  return packets
    .map(({ position }, n) => [n, n && (position - packets[n - 1].position - SIZE) / RATE])
    .filter(([, gap_s]) => gap_s !== 0);
}

const due_s = (/** @type {number} */ n) => 7 + (n * SIZE) / RATE;

test("drift, bursts and a stall that is caught up are no gap", () => {
  for (const clock_s of [
    (/** @type {number} */ n) => due_s(n) * 1.0003,
    (/** @type {number} */ n) => due_s(n) * 0.9997,
    (/** @type {number} */ n) => due_s(10 * Math.ceil((n + 1) / 10)),
    (/** @type {number} */ n) => due_s(n >= 100 && n < 140 ? 140 : n),
  ]) {
    assert.deepEqual(gaps(30_000, clock_s), []);
  }
});

test("a stall or a locked screen is a gap of its own length, in its own place", () => {
  for (const away_s of [0.1, 2, 600]) {
    assert.deepEqual(
      gaps(200, (n) => due_s(n) + (n >= 100 ? away_s : 0)),
      [[100, away_s]],
    );
  }
});

test("a sender resends a second after a break, and stops when it is superseded", (context) => {
  /** @type {any[]} */
  const sockets = [];
  class Socket {
    static OPEN = 1;
    readyState = 0;
    bufferedAmount = 0;
    /** @type {number[]} */
    positions = [];
    constructor(/** @type {URL} */ url) {
      this.resumed = url.searchParams.has("resume");
      sockets.push(this);
    }
    send(/** @type {ArrayBuffer} */ message) {
      this.positions.push(new DataView(message).getFloat64(0, true));
    }
    close() {}
  }
  Object.assign(globalThis, { WebSocket: Socket });
  context.mock.timers.enable({ apis: ["setTimeout"] });
  /** @type {string[]} */
  const ends = [];
  const sender = new Sender("ws://localhost/", RATE, (why) => ends.push(why));
  const send = (/** @type {number} */ position) =>
    sender.send({ position, samples: new Int16Array(SIZE) });

  sockets[0].readyState = Socket.OPEN;
  sockets[0].onmessage();
  send(0);
  sockets[0].bufferedAmount = 1e6;
  for (const position of [4000, 8000, 12_000, 16_000]) send(position);
  assert.deepEqual(sockets[0].positions, [0]);

  context.mock.timers.tick(4000); // the server has fallen silent
  context.mock.timers.tick(300);
  sockets[1].onopen();
  assert.deepEqual([sockets[1].resumed, sockets[1].positions], [true, [8000, 12_000, 16_000]]);

  sockets[1].onclose({ code: 4000 });
  context.mock.timers.tick(60_000);
  assert.deepEqual([ends, sockets.length], [["superseded"], 2]);
});

test("a device is named as its owner would name it", () => {
  const mac = "Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) Version/18.0 Safari/605.1.15";
  const android = "Mozilla/5.0 (Linux; Android 10; K) Chrome/140.0.0.0 Mobile Safari/537.36";
  assert.equal(deviceName({ userAgent: mac, maxTouchPoints: 0 }), "Mac (Safari)");
  assert.equal(deviceName({ userAgent: mac, maxTouchPoints: 5 }), "iPad (Safari)");
  assert.equal(deviceName({ userAgent: android, maxTouchPoints: 5 }), "Android (Chrome)");
});

test("a refusal by the system has another cure than one by the user", () => {
  const name = "NotAllowedError";
  assert.equal(cure({ name, message: "Permission denied" }), "microphone_denied");
  assert.equal(
    cure({ name, message: "Permission denied by system" }),
    "microphone_denied_by_system",
  );
});
