// Arithmetic on the grid of the feed. Pitches are commas above its karar.

export const OCTAVE_COMMAS = 53;
export const COMMA_CENTS = 1200 / OCTAVE_COMMAS;

export const toCommas = (hz, grid) => OCTAVE_COMMAS * Math.log2(hz / grid.karar_hz);
export const toHertz = (commas, grid) => grid.karar_hz * 2 ** (commas / OCTAVE_COMMAS);
