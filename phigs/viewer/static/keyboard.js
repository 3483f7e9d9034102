// Keys that work anywhere on the page, unless a control has a use of its own for them.

import { $ } from "./dom.js";
import { move } from "./picture.js";
import { select, showAll, state, structureOf, toggleHidden, toggleIsolated } from "./state.js";
import { step } from "./stepper.js";

const TURN = Math.PI / 24;
const SHIFT = 0.05;
const ZOOM = 1.2;

// The scene follows an arrow as it follows a drag, so the camera goes the other way.
const arrow = (x, y) => (event) => (event.shiftKey ? move("pan", -x * SHIFT, -y * SHIFT) : move("orbit", -x * TURN, -y * TURN));
const stepping = (name) => (event) => step(name, event.repeat);
const onSelected = (action) => () => state.selection && action(structureOf(state.selection));

const KEYS = {
  arrowleft: arrow(-1, 0),
  arrowright: arrow(1, 0),
  arrowup: arrow(0, 1),
  arrowdown: arrow(0, -1),
  "+": () => move("zoom", ZOOM, 0, 0),
  "=": () => move("zoom", ZOOM, 0, 0),
  "-": () => move("zoom", 1 / ZOOM, 0, 0),
  f: () => move("fit"),
  r: () => move("reset"),
  1: () => $("own-size").click(),
  s: stepping("start"),
  b: stepping("back"),
  i: stepping("into"),
  o: stepping("over"),
  u: stepping("out"),
  e: stepping("end"),
  h: onSelected(toggleHidden),
  l: onSelected(toggleIsolated),
  a: showAll,
  escape: () => select(null),
  "?": () => $("help").showModal(),
  "/": () => {
    $("tabs").firstElementChild.click();
    $("query").select();
  },
};

document.onkeydown = (event) => {
  const action = KEYS[event.key.toLowerCase()];
  const typing = event.target.matches("input") && (event.target.type !== "range" || event.key.startsWith("Arrow"));
  if (!action || typing || event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey || $("help").open) return;
  event.preventDefault();
  action(event);
};
