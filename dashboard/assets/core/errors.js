// The server words its errors in English. A language's table `errors` has each sentence as it is
// raised, with `{}` where a value stands, and its translation, with `{0}`, `{1}` for those values.

/** @param {string} template */
function pattern(template) {
  const pieces = template.split("{}").map((piece) => piece.replace(/[^\w\s]/g, "\\$&"));
  return new RegExp(`^${pieces.join("(.*?)")}$`, "s");
}

/** @param {string} template */
const fixedLength = (template) => template.replaceAll("{}", "").length;

/**
 * The message by the fullest template that fits, or as it is. A value may be a message itself.
 * @param {string} message
 * @param {Record<string, string>} table
 * @returns {string}
 */
export function translateError(message, table) {
  const templates = Object.keys(table).sort((a, b) => fixedLength(b) - fixedLength(a));
  for (const template of templates) {
    const values = pattern(template).exec(message)?.slice(1);
    if (values) {
      return table[template].replace(/\{(\d)\}/g, (_, at) => translateError(values[at], table));
    }
  }
  return message;
}
