// Going between a take's time and its reference's, where either may skip or repeat a section.

/** @typedef {{ take_s: number[], reference_s: number[] }} Passage matching instants, in order */

/**
 * The function through the points `(xs, ys)`, level beyond their ends.
 * @param {number[]} xs
 * @param {number[]} ys
 * @param {number} x
 */
function through(xs, ys, x) {
  const after = xs.findIndex((point) => point > x);
  if (after <= 0) return ys[after < 0 ? ys.length - 1 : 0];
  const share = (x - xs[after - 1]) / (xs[after] - xs[after - 1]);
  return ys[after - 1] + share * (ys[after] - ys[after - 1]);
}

/**
 * How far a time lies outside a list of times.
 * @param {number[]} times_s
 * @param {number} time_s
 */
const outside = (times_s, time_s) =>
  Math.max(times_s[0] - time_s, time_s - times_s[times_s.length - 1], 0);

/**
 * The reference as a track of a chart that is drawn in the take's time.
 * @param {string} key
 * @param {Passage[]} passages in the take's order
 */
export function alignedTrack(key, passages) {
  /** @param {(passage: Passage) => number} cost */
  const cheapest = (cost) => passages.reduce((a, b) => (cost(b) < cost(a) ? b : a));
  /** @param {number} time_s */
  const fromChart = (time_s) => {
    const { take_s, reference_s } = cheapest(({ take_s }) => outside(take_s, time_s));
    return through(take_s, reference_s, time_s);
  };
  return {
    key,
    fromChart,
    end_s: Math.max(...passages.map(({ take_s }) => take_s[take_s.length - 1])),

    /**
     * Where the take has this place of the reference. Of two, it is the nearer to `near_s`.
     * @param {number} time_s
     * @param {number} near_s
     */
    toChart(time_s, near_s) {
      const at = (/** @type {Passage} */ p) => through(p.reference_s, p.take_s, time_s);
      // A second outside a passage counts as a minute away, so a loop may overrun its end a little.
      return at(cheapest((p) => 60 * outside(p.reference_s, time_s) + Math.abs(at(p) - near_s)));
    },

    /**
     * The stretch of the reference that a stretch of the take goes over, repeats and all.
     * @param {number} start_s
     * @param {number} end_s
     */
    spanOf(start_s, end_s) {
      const ends_s = passages
        .filter(({ take_s }) => take_s[0] < end_s && take_s[take_s.length - 1] > start_s)
        .flatMap((p) => [start_s, end_s].map((time_s) => through(p.take_s, p.reference_s, time_s)));
      if (!ends_s.length) return [fromChart(start_s), fromChart(start_s) + end_s - start_s];
      return [Math.min(...ends_s), Math.max(...ends_s)];
    },
  };
}
