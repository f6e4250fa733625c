// This browser's microphone, from the permission to the worker that sends its sound.

import { cure, deviceName } from "./browser.js";

const MEND_MS = 1000;
// Each of these would take a held note for noise, or for the echo of the drone.
const UNTOUCHED = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };

/** @typedef {{ id: string, began_ms: number }} Stream what the server knows a microphone by */

/** An open microphone, which mends itself after a call, a locked screen or a pulled cable. */
export class Capture {
  #context = new AudioContext(); // made in the click: iOS starts one only there
  #closed = new AbortController();
  #opening = false;
  /** @type {MediaStreamTrack | undefined} */
  #track;
  /** @type {MediaStreamAudioSourceNode | undefined} */
  #input;
  /** @type {AudioWorkletNode | undefined} */
  #packer;
  /** @type {Worker | undefined} */
  #worker;
  /** @type {WakeLockSentinel | undefined} */
  #awake;
  #ended;

  /**
   * @param {Stream} stream
   * @param {boolean} resumed by the page itself, and not at the user's word
   * @param {(phrase: string) => void} ended is told why it has closed by itself
   */
  constructor(stream, resumed, ended) {
    this.#ended = ended;
    this.#start(stream, resumed).catch((error) => this.#end(cure(error)));
  }

  /** Whether sound is on its way, as far as this end can tell. */
  get started() {
    return this.#worker !== undefined;
  }

  /** Whether the browser wants a touch before it lets the sound run. */
  get held() {
    return this.started && this.#context.state !== "running";
  }

  close() {
    if (this.#closed.signal.aborted) return;
    this.#closed.abort();
    this.#worker?.postMessage("off");
    this.#track?.stop();
    this.#context.close();
    this.#awake?.release();
  }

  /** @param {string} phrase */
  #end(phrase) {
    if (this.#closed.signal.aborted) return;
    this.close();
    this.#ended(phrase);
  }

  /**
   * @param {Stream} stream
   * @param {boolean} resumed
   */
  async #start({ id, began_ms }, resumed) {
    const { signal } = this.#closed;
    this.#context.resume().catch(() => {});
    await this.#context.audioWorklet.addModule(new URL("worklet.js", import.meta.url));
    const mono = { channelCount: 1, channelCountMode: /** @type {const} */ ("explicit") };
    this.#packer = new AudioWorkletNode(this.#context, "packer", mono);
    this.#packer.connect(this.#context.destination); // silent; Safari runs nothing that leads nowhere
    await this.#open();
    if (signal.aborted) return;

    const rate = Math.round(this.#context.sampleRate);
    const query = new URLSearchParams({ stream: id, rate: `${rate}`, name: deviceName(navigator) });
    if (resumed) query.set("resume", "1");
    const url = `${location.origin.replace("http", "ws")}/api/this-microphone?${query}`;
    const { port1, port2 } = new MessageChannel();
    this.#worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    this.#worker.onmessage = ({ data }) => this.#end(`microphone_${data}`);
    this.#worker.onerror = () => this.#end("microphone_unsupported");
    this.#worker.postMessage({ url, rate, began_ms }, [port1]);
    this.#packer.port.postMessage("worker", [port2]);

    const mend = () => this.#mend();
    const timer = setInterval(mend, MEND_MS);
    signal.addEventListener("abort", () => clearInterval(timer));
    for (const event of ["visibilitychange", "click", "keydown"]) {
      document.addEventListener(event, mend, { signal });
    }
    mend();
  }

  async #open() {
    const media = await navigator.mediaDevices.getUserMedia({ audio: UNTOUCHED });
    const [track] = media.getAudioTracks();
    if (this.#closed.signal.aborted) return track.stop();
    this.#input?.disconnect();
    const input = this.#context.createMediaStreamSource(media);
    // A muted or ended track gives zeros, which would pass for a rest and not for a gap.
    const wire = () => {
      input.disconnect();
      if (this.#packer && !track.muted && track.readyState === "live") input.connect(this.#packer);
    };
    for (const event of ["mute", "unmute", "ended"]) track.addEventListener(event, wire);
    wire();
    this.#track = track;
    this.#input = input;
  }

  async #mend() {
    if (this.#context.state !== "running") this.#context.resume().catch(() => {});
    if (document.hidden || this.#opening) return;
    this.#opening = true;
    if (this.#awake?.released ?? true) {
      this.#awake = await navigator.wakeLock?.request().catch(() => undefined);
      if (this.#closed.signal.aborted) this.#awake?.release();
    }
    if (this.#track?.readyState === "ended" && !this.#closed.signal.aborted) {
      await this.#open().catch((error) => {
        if (error.name === "NotAllowedError") this.#end(cure(error));
      });
    }
    this.#opening = false;
  }
}
