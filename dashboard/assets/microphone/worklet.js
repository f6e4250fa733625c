// Runs on the audio thread. It gathers the microphone's samples into packets, stamps each with the
// clock, and hands it to the worker, so that a busy page delays no sound.

const PACKET_S = 0.018; // the engine takes no less at a time
const QUANTUM = 128;

class Packer extends AudioWorkletProcessor {
  size = QUANTUM * Math.ceil((PACKET_S * sampleRate) / QUANTUM);
  samples = new Int16Array(this.size);
  count = 0;
  /** @type {MessagePort | undefined} */
  worker;

  constructor() {
    super();
    this.port.onmessage = ({ ports }) => {
      this.worker = ports[0];
    };
  }

  /** @param {Float32Array[][]} inputs */
  process([channels]) {
    const [mono] = channels; // there is none while the microphone is disconnected
    if (!mono) return true;
    for (let i = 0; i < mono.length; i++) {
      this.samples[this.count++] = Math.max(-32768, Math.min(32767, Math.round(32768 * mono[i])));
      if (this.count === this.size) {
        this.worker?.postMessage({ samples: this.samples, clock_ms: Date.now() });
        this.count = 0;
      }
    }
    return true;
  }
}

registerProcessor("packer", Packer);
