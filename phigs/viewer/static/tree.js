// The structure tree. Only the rows in sight are in the document, and only their pages are fetched.

import { Branch } from "./branches.js";
import { $, betweenClicks, clamp, counted, fill, icon, make, swatch } from "./dom.js";
import { ask, latest, scene } from "./server.js";
import { choices, on, select, showAll, state, toggleHidden, toggleIsolated, update } from "./state.js";

const ROW = 24; // pixels
const INDENT = 13;
const INDENTED = 0.2; // the share of the width that indentation may take, after which a deep tree is squeezed
const TALLEST = 8e6; // pixels; browsers refuse much more, so past this the scroll bar moves faster than the rows
const MOST_PAGES = 2000;
const MOST_REOPENED = 100_000; // positions, in all the routes that are opened again after a reload

const tree = $("tree");
let pages = new Map();
let earlier = new Map(); // of a live scene, shown until their successors come
let top = new Branch({ key: "top", length: 0 });
let offset = 0; // pixels of rows above the top edge
let scrolled = 0; // the scroll position that stands for it

/** The contents of a row, here and among search results. */
export function describe({ kind, title, detail, swatch: color }) {
  return [icon(kind), make("span.title", {}, title), swatch(color), make("span.detail", {}, detail)];
}

const pageOf = ({ branch, position }) => [branch.key, Math.floor((position - 1) / scene.page)];
const rowIn = (kept, place) => kept.get(String(pageOf(place)))?.[(place.position - 1) % scene.page];
const rowAt = (place) => rowIn(pages, place) ?? rowIn(earlier, place);
const farthest = () => Math.max(top.rows * ROW - tree.clientHeight, 0);
const speed = () => farthest() / Math.max(Math.min(top.rows * ROW, TALLEST) - tree.clientHeight, 1) || 1;

function inSight() {
  const first = Math.floor(offset / ROW);
  const count = Math.min(Math.ceil(tree.clientHeight / ROW) + 1, top.rows - first);
  return Array.from({ length: count }, (_, k) => ({ index: first + k, ...top.at(first + k) }));
}

const fetchPages = latest(async () => {
  if (pages.size > MOST_PAGES) pages.clear();
  const missing = inSight().filter((place) => !pages.has(String(pageOf(place))));
  const wanted = [...new Map(missing.map(pageOf).map((page) => [String(page), page])).values()];
  if (!wanted.length) return;
  const answer = await ask("rows", { pages: wanted });
  wanted.forEach((page, k) => pages.set(String(page), answer.pages[k]));
  draw();
});

const draw = betweenClicks($("rows"), () => {
  const places = inSight();
  const depths = places.map(({ branch }) => branch.depth);
  const [shallowest, deepest] = [Math.min(...depths), Math.max(...depths)];
  const levels = Math.max(Math.floor((tree.clientWidth * INDENTED) / INDENT), 1);
  const base = clamp(deepest - levels, 0, shallowest);
  const [selected, step] = [state.selection, state.step].map((visit) => visit && top.find(visit.route));
  $("rows").style.setProperty("--indent", `${INDENT * Math.min(levels / (deepest - base), 1)}px`);
  $("rows").style.translate = `0 ${-(offset % ROW)}px`;
  fill($("rows"), ...places.map((place) => rowElement(place, place.branch.depth - base, selected, step)));
  if (!places.every((place) => pages.has(String(pageOf(place))))) fetchPages();
});

function rowElement(place, indent, selected, step) {
  const { branch, position, index } = place;
  const row = rowAt(place);
  const element = make("div.row", { role: "treeitem", ariaLevel: branch.depth + 1 });
  element.style.setProperty("--depth", indent);
  if (!row) return element;

  const twist = make("span.twist", { onclick: alone(() => toggle(place)) }, row.length > 0 && icon("chevron"));
  const buttons = row.name && actions(row);
  fill(element, twist, ...describe(row), buttons, branch.parent && make("span.position", {}, String(position)));
  Object.assign(element, {
    id: `row-${index}`,
    title: `${row.title} ${row.detail}`,
    ariaPosInSet: position,
    ariaSetSize: branch.length,
    ariaExpanded: row.length ? Boolean(branch.child(position)) : null,
    ariaSelected: index === selected,
    ariaCurrent: index === step ? "step" : null,
    // Not `dblclick`: the first click redraws the rows, so the second lands on another element.
    onclick: (event) => (event.detail === 2 ? toggle(place) : select({ route: branch.route(position) })),
  });
  element.classList.add(row.kind);
  element.classList.toggle("ahead", step !== null && index > step);
  element.classList.toggle("masked", state.hidden.size > 0 && isHidden(row, branch));
  if (index === selected) tree.setAttribute("aria-activedescendant", element.id);
  return element;
}

function isHidden(row, branch) {
  while (branch && !state.hidden.has(branch.key)) branch = branch.parent;
  return Boolean(branch) || state.hidden.has(row.key);
}

function actions(structure) {
  const hidden = state.hidden.has(structure.key);
  const button = (title, picture, ariaPressed, action) =>
    make("button.bare", { title, ariaPressed, tabIndex: -1, onclick: alone(() => action(structure)) }, icon(picture));
  return make(
    "span.actions",
    {},
    button("Isolate", "isolate", state.isolated?.key === structure.key, toggleIsolated),
    button("Hide", hidden ? "hidden" : "shown", hidden, toggleHidden),
  );
}

const alone = (action) => (event) => {
  event.stopPropagation();
  tree.focus();
  action();
};

function toggle(place) {
  const [row, open] = [rowAt(place), place.branch.child(place.position)];
  if (open) open.close();
  else if (row?.length) place.branch.reveal([place.position], [row]);
  scrollTo(offset);
}

function scrollTo(pixels) {
  $("extent").style.height = `${Math.min(top.rows * ROW, TALLEST)}px`;
  offset = clamp(pixels, 0, farthest());
  tree.scrollTop = offset / speed();
  scrolled = tree.scrollTop;
  draw();
}

function reveal({ route, trail }) {
  top.reveal(route, trail.slice(0, route.length - 1));
  const y = top.find(route) * ROW;
  const nearest = clamp(offset, y + ROW - tree.clientHeight, y);
  scrollTo(Math.abs(nearest - offset) <= 2 * ROW ? nearest : y - tree.clientHeight / 2);
}

/** Start again on a new revision or edition of the scene, with as much open as before. */
export async function reopen() {
  let room = MOST_REOPENED;
  const asked = String(top.tips());
  const routes = top.rows ? top.tips().filter((route) => (room -= route.length) >= 0) : [[1]];
  const { trails } = await ask("trails", { routes });
  if (String(top.tips()) !== asked) return reopen(); // the user has been opening rows meanwhile
  top = new Branch({ key: "top", length: scene.roots });
  routes.forEach((route, k) => top.reveal(route, trails[k]));
  [earlier, pages] = [scene.live ? pages : new Map(), new Map()];
  scrollTo(offset);
}

// Each key gives the row to go to, from the row that is selected.
const KEYS = {
  ArrowDown: (row) => row + 1,
  ArrowUp: (row) => row - 1,
  PageDown: (row) => row + Math.floor(tree.clientHeight / ROW),
  PageUp: (row) => row - Math.floor(tree.clientHeight / ROW),
  Home: () => 0,
  End: () => Infinity,
  ArrowRight(row, place) {
    if (place.branch.child(place.position)) return row + 1;
    toggle(place);
    return row;
  },
  ArrowLeft(row, place) {
    const { branch, position } = place;
    if (branch.child(position)) toggle(place);
    else if (branch.parent) return top.find(branch.parent.route(branch.position));
    return row;
  },
};

tree.onkeydown = (event) => {
  if (!(event.key in KEYS) || !top.rows) return;
  event.preventDefault();
  const go = async () => {
    const from = state.selection ? top.find(state.selection.route) : -1;
    const to = clamp(KEYS[event.key](from, top.at(Math.max(from, 0))), 0, top.rows - 1);
    const { branch, position } = top.at(to);
    if (to !== from) update({ selection: await ask("visit", { route: branch.route(position) }) });
  };
  choices.add(go, event.repeat ? "repeat" : undefined);
};

tree.onscroll = () => {
  if (tree.scrollTop === scrolled) return;
  scrolled = tree.scrollTop;
  offset = clamp(scrolled * speed(), 0, farthest());
  draw();
};

new ResizeObserver(() => scrollTo(offset)).observe(tree);
on(["selection", "step"], (changes) => (state.selection && !changes.scene && !changes.edition ? reveal(state.selection) : draw()));
on(["hidden", "isolated"], () => {
  const { hidden, isolated } = state;
  const parts = [isolated && `Only ${isolated.name}`, hidden.size && `${counted(hidden.size, "structure")} hidden`];
  $("masked").textContent = parts.filter(Boolean).join(" · ");
  $("masking").hidden = !isolated && !hidden.size;
  draw();
});
$("show-all").onclick = showAll;
