// The recent contour, in a ring that never grows.

const SIZE = 8192; // over 20 s at the finest hop

export class Contour {
  #time_s = new Float64Array(SIZE);
  #f0_hz = new Float32Array(SIZE);
  #level_db = new Float32Array(SIZE);
  #end = 0;

  clear() {
    this.#end = 0;
  }

  add({ time_s, f0_hz, level_db }) {
    for (let i = 0; i < time_s.length; i++) {
      if (this.#end && time_s[i] <= this.#time_s[(this.#end - 1) % SIZE]) continue;
      const at = this.#end++ % SIZE;
      this.#time_s[at] = time_s[i];
      this.#f0_hz[at] = f0_hz[i];
      this.#level_db[at] = level_db[i];
    }
  }

  /** Calls `visit(time_s, f0_hz, level_db)` for each frame from `start_s` on, oldest first. */
  since(start_s, visit) {
    const oldest = Math.max(0, this.#end - SIZE);
    let first = this.#end;
    while (first > oldest && this.#time_s[(first - 1) % SIZE] >= start_s) first--;
    for (let i = first; i < this.#end; i++) {
      visit(this.#time_s[i % SIZE], this.#f0_hz[i % SIZE], this.#level_db[i % SIZE]);
    }
  }
}
