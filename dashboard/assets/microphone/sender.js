// The page's end of `dashboard/microphone.py`. It connects again until the server says not to.

const BACKLOG_S = 1; // the server has given up on anything older
const RETRY_MS = 300;
const MOST_RETRY_MS = 2000;
const SILENT_MS = 4000; // the server speaks once a second
/** @type {Record<number, "superseded" | "refused" | undefined>} */
const LAST_WORDS = { 4000: "superseded", 4001: "refused" };

/** @param {import("./counter.js").Packet} packet */
export function encode({ position, samples }) {
  const message = new ArrayBuffer(8 + samples.byteLength);
  new DataView(message).setFloat64(0, position, true);
  new Int16Array(message, 8).set(samples);
  return message;
}

/** A websocket that sends the last second again when it reconnects, and never queues more. */
export class Sender {
  /** @type {import("./counter.js").Packet[]} */
  #recent = [];
  /** @type {WebSocket | undefined} */
  #socket;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #timer;
  #retry_ms = RETRY_MS;
  #url;
  #rate;
  #ended;

  /**
   * @param {string} url
   * @param {number} rate
   * @param {(why: "superseded" | "refused") => void} ended
   */
  constructor(url, rate, ended) {
    this.#url = new URL(url);
    this.#rate = rate;
    this.#ended = ended;
    this.#connect();
  }

  /** @param {import("./counter.js").Packet} packet */
  send(packet) {
    this.#recent.push(packet);
    while (this.#recent[0].position < packet.position - BACKLOG_S * this.#rate)
      this.#recent.shift();
    const socket = this.#socket;
    const room = 2 * Int16Array.BYTES_PER_ELEMENT * BACKLOG_S * this.#rate;
    if (socket?.readyState === WebSocket.OPEN && socket.bufferedAmount < room) {
      socket.send(encode(packet));
    }
  }

  /** Tells the server that the microphone is off. */
  close() {
    this.#drop(1000);
  }

  #connect() {
    const socket = new WebSocket(this.#url);
    this.#socket = socket;
    this.#after(SILENT_MS, () => this.#retry());
    socket.onopen = () => {
      for (const packet of this.#recent) socket.send(encode(packet));
    };
    socket.onmessage = () => {
      this.#url.searchParams.set("resume", "1");
      this.#retry_ms = RETRY_MS;
      this.#after(SILENT_MS, () => this.#retry());
    };
    socket.onclose = ({ code }) => {
      const why = LAST_WORDS[code];
      if (!why) return this.#retry();
      this.#drop();
      this.#ended(why);
    };
  }

  #retry() {
    this.#drop();
    this.#after(this.#retry_ms, () => this.#connect());
    this.#retry_ms = Math.min(2 * this.#retry_ms, MOST_RETRY_MS);
  }

  /** Any code but 1000 leaves the server waiting for this microphone. */
  #drop(code = 3000) {
    clearTimeout(this.#timer);
    if (!this.#socket) return;
    Object.assign(this.#socket, { onopen: null, onmessage: null, onclose: null }).close(code);
    this.#socket = undefined;
  }

  /**
   * @param {number} delay_ms
   * @param {() => void} action
   */
  #after(delay_ms, action) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(action, delay_ms);
  }
}
