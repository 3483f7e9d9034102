// Making elements. A string only ever becomes a text node, so nothing in a scene is read as markup.

const SVG = "http://www.w3.org/2000/svg";

export const $ = (id) => document.getElementById(id);

/** `make("p.note", {title}, "text", child)`. Children that are null or false are left out. */
export function make(selector, properties = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = Object.assign(document.createElement(tag), properties);
  element.classList.add(...classes);
  fill(element, ...children);
  return element;
}

export function fill(element, ...children) {
  element.replaceChildren(...children.filter(Boolean));
}

export function icon(name) {
  const svg = document.createElementNS(SVG, "svg");
  svg.classList.add(name);
  svg.ariaHidden = "true";
  svg.appendChild(document.createElementNS(SVG, "use")).setAttribute("href", `icons.svg#${name}`);
  return svg;
}

export function swatch(color) {
  if (!color) return null;
  const patch = make("span.swatch", { title: color.startsWith("#") ? color : "" });
  patch.style.background = color;
  return patch;
}

export const hex = (rgb) => `#${rgb.map((level) => level.toString(16).padStart(2, "0")).join("")}`;
export const number = (value) => value.toLocaleString("en-US");
export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
export const clamp = (value, low, high) => Math.max(low, Math.min(value, high));

/** `draw`, put off while a button is down inside `element`: replacing what was pressed would lose the click. */
export function betweenClicks(element, draw) {
  let [pressed, owed] = [false, false];
  element.addEventListener("pointerdown", () => (pressed = true));
  const release = () => {
    pressed = false;
    if (owed) setTimeout(draw); // after the click
    owed = false;
  };
  for (const type of ["pointerup", "pointercancel"]) addEventListener(type, release, { capture: true });
  return () => (pressed ? (owed = true) : draw());
}
