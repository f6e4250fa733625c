// Arithmetic on the grid of the feed. Pitches are commas above its karar.

export const OCTAVE_COMMAS = 53;
export const COMMA_CENTS = 1200 / OCTAVE_COMMAS;

export const toCommas = (hz, grid) => OCTAVE_COMMAS * Math.log2(hz / grid.karar_hz);
export const toHertz = (commas, grid) => grid.karar_hz * 2 ** (commas / OCTAVE_COMMAS);

/** The note now sounding, without its vibrato, and the step that names it. Null in a rest. */
export function sounding({ now, grid }) {
  const step = now.label && grid.steps.find((step) => step.commas === now.label.step_commas);
  return step ? { step, commas: now.label.karar_commas } : null;
}

/** "flat", "in_tune" or "sharp": also the keys of those phrases. */
export const verdict = ({ step, commas }) =>
  commas < step.low ? "flat" : commas > step.high ? "sharp" : "in_tune";
