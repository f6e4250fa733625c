// Small helpers over the elements that Dash lays out. Text is only ever set as text.

/** @type {(id: string) => any} */
export const $ = (id) => document.getElementById(id);

/** Resolves once Dash has put the layout on the page. */
export const laidOut = new Promise((resolve) => {
  const check = () => $("page") && (observer.disconnect(), resolve());
  const observer = new MutationObserver(check);
  observer.observe(document.body, { childList: true, subtree: true });
  check();
});

/** Writes only what has changed, since most updates change nothing. */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/** Sets a name in large type. The style sheet fits it to its box by `--letters`. */
export function setName(node, name) {
  if (node.textContent === name) return;
  node.textContent = name;
  node.style.setProperty("--letters", name.length || 1);
}

export function setAttribute(node, name, value) {
  if (node.getAttribute(name) !== String(value)) node.setAttribute(name, value);
}

/** Shows `value`, or nothing, in a number input, unless the user is typing there. */
export function setNumber(input, value) {
  if (input !== document.activeElement) input.value = value ? +value.toFixed(2) : "";
}

/** A new element with the given properties. Strings among the children become text. */
export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

/** Fills a select from `[value, name]` pairs. It is left alone, and open, if nothing is new. */
export function fillSelect(select, pairs, chosen = select.value) {
  const shown = [...select.options].map((option) => [option.value, option.text]);
  if (String(shown) !== String(pairs)) {
    select.replaceChildren(...pairs.map(([value, name]) => new Option(name, value)));
  }
  select.value = chosen ?? "";
  if (select.selectedIndex < 0) select.selectedIndex = 0;
}

/** Calls `use(file)` with the file that the user picks after pressing `button`. */
export function pickFile(button, input, use) {
  button.addEventListener("click", () => input.click());
  input.addEventListener("change", () => {
    const [file] = input.files;
    input.value = ""; // so that the same file can be picked again
    if (file) use(file);
  });
}

/** Changes the words, and the icon, of a button made by `layout.parts.button`. */
export function setButton(button, text, icon) {
  setText(button.querySelector("span"), text);
  if (icon) setAttribute(button.querySelector(".icon"), "class", `icon icon-${icon}`);
}
