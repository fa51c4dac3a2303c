// Building and updating elements. Text only ever enters as text, never as markup.

export const byId = (id) => document.getElementById(id);

export function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function fill(element, attributes, children) {
  setAttributes(element, attributes);
  element.append(...children);
  return element;
}

export function setAttributes(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value === null) element.removeAttribute(name);
    else if (element.getAttribute(name) !== String(value)) element.setAttribute(name, value);
  }
}

/** Leaves equal text alone, so that a selection lasts and a screen reader does not repeat it. */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** Shows the text, or hides the element if there is none. */
export function say(element, text) {
  setText(element, text ?? "");
  element.hidden = !text;
}

/** Gives `parent` one child for each item, keeping those whose `id` stays, and so the focus. */
export function keepChildren(parent, items, create, update) {
  const focused = document.activeElement;
  const wanted = new Set(items.map((item) => item.id));
  const kept = new Map();
  for (const child of [...parent.children]) {
    if (wanted.has(child.dataset.id)) kept.set(child.dataset.id, child);
    else child.remove();
  }
  items.forEach((item, index) => {
    const child = kept.get(item.id) ?? create(item);
    child.dataset.id = item.id;
    update(child, item, index);
    if (parent.children[index] !== child) parent.insertBefore(child, parent.children[index]);
  });
  if (focused !== document.activeElement) focused?.focus({ preventScroll: true });
}
