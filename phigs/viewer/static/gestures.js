// Mouse, pen and touch on the picture. Distances are in units of its shorter side, as a camera takes them.

import { $, clamp } from "./dom.js";
import { move, pick } from "./picture.js";
import { click, extendStroke, finishStroke, isPointing, isStroking } from "./pointing.js";

const CLICK = 4; // pixels that a pointer may wander, and still click
const TURN = Math.PI; // radians for a drag across the picture
const WHEEL = [0.0015, 0.04, 0.5]; // the zoom's logarithm for each pixel, line and page

const room = $("room");
const pressed = new Map(); // the last event of each pointer that is down
let dragging = false;
let stroking = false; // the drag is the program's, and moves no view
let wheeled = null; // where the wheel last grabbed a view

function place({ clientX, clientY }) {
  const { left, top, width, height } = $("picture").getBoundingClientRect();
  const side = Math.min(width, height) || 1;
  return [(clientX - left - width / 2) / side, (top + height / 2 - clientY) / side];
}

const apart = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);

function grab(event) {
  wheeled = null;
  move("grab", ...place(event));
}

room.onpointerdown = (event) => {
  const onScrollBar = event.target === room && (event.offsetX >= room.clientWidth || event.offsetY >= room.clientHeight);
  if (onScrollBar || event.target.closest(".device")) return;
  room.setPointerCapture(event.pointerId);
  pressed.set(event.pointerId, event);
};

room.onpointermove = (event) => {
  const last = pressed.get(event.pointerId);
  if (!last || (!dragging && apart(last, event) < CLICK)) return;
  if (!dragging) {
    dragging = true;
    stroking = pressed.size === 1 && event.buttons === 1 && isStroking(event);
    if (stroking) extendStroke(last);
    else grab(last);
    room.classList.toggle("dragging", !stroking);
  }
  pressed.set(event.pointerId, event);
  if (stroking) return extendStroke(event);

  const [[x0, y0], [x1, y1]] = [place(last), place(event)];
  const other = [...pressed.values()].find((pointer) => pointer !== event);
  if (other) {
    // Zoom about the finger that is still, then slide by half of what that leaves of the other's move.
    const [[pivotX, pivotY], factor] = [place(other), (apart(event, other) + 1) / (apart(last, other) + 1)];
    const [x, y] = [(x1 - pivotX - factor * (x0 - pivotX)) / 2, (y1 - pivotY - factor * (y0 - pivotY)) / 2];
    move("zoom", factor, pivotX, pivotY);
    move("pan", -x, -y);
  } else if (event.shiftKey || event.buttons > 1) {
    move("pan", x0 - x1, y0 - y1);
  } else {
    move("orbit", (x0 - x1) * TURN, (y0 - y1) * TURN);
  }
};

room.onpointerup = room.onpointercancel = (event) => {
  if (!pressed.delete(event.pointerId) || pressed.size) return;
  if (!dragging && event.type === "pointerup" && event.button === 0 && !click(event)) pick(event);
  if (stroking) finishStroke();
  dragging = stroking = false;
  room.classList.remove("dragging");
};

room.ondblclick = (event) => {
  if (isPointing(event) || event.target.closest(".device")) return;
  grab(event);
  move("fit");
};
room.oncontextmenu = (event) => event.preventDefault();
room.addEventListener(
  "wheel",
  (event) => {
    event.preventDefault();
    if (!wheeled || apart(wheeled, event) >= CLICK) {
      grab(event);
      wheeled = event;
    }
    const pinch = event.ctrlKey ? 6 : 1; // a trackpad's pinch arrives as small turns of the wheel
    move("zoom", Math.exp(clamp(-event.deltaY * WHEEL[event.deltaMode] * pinch, -1, 1)), ...place(event));
  },
  { passive: false },
);
