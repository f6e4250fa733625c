// What can truly be said of the music so far: its scale, then its karar, its family, its makam.

/**
 * The feed's `reading`, as far as it is told here.
 * @typedef {object} Reading
 * @property {string | null} name the makam, once it is firm
 * @property {Record<string, string> | null} about a line on it in each language
 * @property {string | null} near
 * @property {string[]} family
 * @property {string | null} karar the perde
 * @property {number | null} tonic_hz
 * @property {string | null} tonic_note such as "D3"
 * @property {{ note: string, commas: number }[]} scale
 */

/**
 * @typedef {object} Words the functions of `language.js`
 * @property {string} language
 * @property {(key: string, values?: Record<string, unknown>) => string} t
 * @property {(value: number, digits?: number) => string} number
 */

/**
 * @typedef {object} Account
 * @property {"nothing" | "scale" | "karar" | "family" | "near" | "makam"} known
 * @property {string} title
 * @property {string} detail
 */

const LEAST_PITCHES = 2;

/**
 * @param {Reading["scale"]} scale
 * @param {Words} words
 */
function scaleLine(scale, { t, number }) {
  if (scale.length < LEAST_PITCHES) return "";
  const rounded = scale.map(({ commas }) => Math.round(commas));
  const steps = rounded.slice(1).map((commas, below) => number(commas - rounded[below]));
  return t("scale_line", { from: scale[0].note, steps: steps.join(" · ") });
}

/**
 * @param {Reading} reading
 * @param {Words} words
 */
function kararLine({ karar, tonic_hz, tonic_note }, { t, number }) {
  if (!tonic_hz) return "";
  const values = { karar, note: tonic_note, hz: number(tonic_hz) };
  return t(karar ? "karar_line_named" : "karar_line", values);
}

/**
 * The most that is firm, as a title and a line or two.
 * @param {Reading} reading
 * @param {Words} words
 * @returns {Account}
 */
export function account(reading, words) {
  const { t, language } = words;
  const { name, near, family } = reading;
  const [karar, scale] = [kararLine(reading, words), scaleLine(reading.scale, words)];
  /** @type {(known: Account["known"], title: string, ...lines: string[]) => Account} */
  const told = (known, title, ...lines) => ({
    known,
    title,
    detail: lines.filter(Boolean).join(" "),
  });

  if (name) return told("makam", name, reading.about?.[language] || karar);
  if (near) return told("near", t("near", { name: near }), t("near_line", { name: near }), karar);
  if (family.length) {
    const either = new Intl.ListFormat(language, { type: "disjunction" });
    const names = either.format(family);
    return told("family", t("family", { name: family[0] }), t("family_line", { names }), karar);
  }
  if (karar) {
    const title = t("karar_title", { name: reading.karar ?? reading.tonic_note });
    return told("karar", title, karar, scale);
  }
  if (scale) return told("scale", t("scale_title"), scale, t("listening_hint"));
  const [only] = reading.scale;
  if (only) return told("scale", t("one_note_title", only), t("one_note_line"));
  return told("nothing", t("listening"), t("listening_hint"));
}
