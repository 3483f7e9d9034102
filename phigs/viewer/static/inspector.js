// The selected element, and the attribute state as it leaves it.

import { $, betweenClicks, counted, fill, icon, make, number, swatch } from "./dom.js";
import { scene } from "./server.js";
import { on, select, state, stepTo, structureOf, toggleHidden, toggleIsolated } from "./state.js";

const MOST_CRUMBS = 7;

const coverage = make("small");

/** A link to an element of the structure at `depth` on the selection's path, the root being 1. */
function link({ route, trail }, depth, position, selector = "button.link") {
  const { name } = trail[depth - 1];
  const onclick = () => select({ route: [...route.slice(0, depth), position] });
  if (name === null) return make(selector, { onclick }, `instance ${position - 1}`);
  return make(selector, { title: `Element ${position} of ${name}`, onclick }, `${name}:${position}`);
}

function crumbs(visit) {
  const deepest = visit.route.length - 1;
  const crumb = (depth) => link(visit, depth, visit.route[depth]);
  const count = deepest > MOST_CRUMBS ? MOST_CRUMBS - 2 : deepest;
  const parts = Array.from({ length: count }, (_, k) => crumb(deepest - count + k + 1));
  if (count < deepest) parts.unshift(crumb(1), make("span", {}, `${number(deepest - count - 1)} more`));
  return make("nav", { ariaLabel: "Path" }, ...parts.flatMap((part, k) => [k > 0 && make("span", {}, "›"), part]));
}

function buttons(visit) {
  const [{ index }, structure] = [visit, structureOf(visit)];
  const toggle = (label, picture, ariaPressed, action) =>
    make("button", { title: `${label} ${structure.name}`, ariaPressed, onclick: () => action(structure) }, icon(picture), label);
  const drawUpTo = { disabled: index === state.step?.index, onclick: () => stepTo(() => index) };
  return make(
    "div.buttons",
    {},
    index !== null && index < scene.visits && make("button", drawUpTo, icon("into"), "Step to here"),
    toggle("Hide", "hidden", state.hidden.has(structure.key), toggleHidden),
    toggle("Isolate", "isolate", state.isolated?.key === structure.key, toggleIsolated),
  );
}

function heading(visit) {
  const { row, route, fields } = visit;
  const isRoot = route.length === 1;
  return [
    make("h2", {}, icon(row.kind), make("span", {}, row.title), swatch(row.swatch), coverage),
    !isRoot && crumbs(visit),
    row.name && make("p", {}, `${isRoot ? "A root structure" : row.instance ? "ExecuteInstances" : "ExecuteStructure"}, ${row.detail}`),
    fields.length > 0 && make("dl", {}, ...fields.flatMap(([name, text]) => [make("dt", {}, name), make("dd", {}, text)])),
    !isRoot && !row.instance && !visit.state && make("p", {}, "This network is too large to trace."),
    buttons(visit),
  ];
}

function attributeRow(visit, { name, value, origin, source, note, matrix, swatch: color }) {
  const fresh = origin?.[0] === visit.route.length - 1 && origin[1] === visit.route.at(-1);
  return make(
    fresh ? "div.attribute-row.fresh" : "div.attribute-row",
    {},
    origin ? link(visit, ...origin, "button.link.origin") : make("span.origin", {}, source),
    make("span.name", {}, name),
    make("span.value", {}, swatch(color), value),
    note && make("p.note", {}, note),
    matrix && origin && make("table", {}, ...matrix.map((line) => make("tr", {}, ...line.map((n) => make("td", {}, n))))),
  );
}

function group(visit, { title, rows }) {
  const shown = rows.filter((row) => !row.minor || row.note || $("show-defaults").checked);
  return shown.length > 0 && make("section", {}, make("h3", {}, title), ...shown.map((row) => attributeRow(visit, row)));
}

const draw = betweenClicks($("inspector"), () => {
  const visit = state.selection;
  $("nothing").hidden = Boolean(visit);
  $("inspector").hidden = !visit;
  if (!visit) return;
  fill($("element"), ...heading(visit));
  fill($("attributes"), ...(visit.state ?? []).map((part) => group(visit, part)));
  $("defaults").hidden = !visit.state;
});

on(["selection", "step", "hidden", "isolated"], draw);
on(["covered"], ({ covered }) => {
  coverage.textContent = covered === null ? "" : covered ? counted(covered, "pixel") : "not in the picture";
});
$("show-defaults").onchange = draw;
