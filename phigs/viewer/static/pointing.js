// The pointer as the program's locators, strokes and picks, and their echoes over the picture.

import { actions } from "./controls.js";
import { $ } from "./dom.js";
import { pixelAt } from "./picture.js";
import { ask, latest } from "./server.js";
import { on, select, state } from "./state.js";

const MOST_PLACES = 10_000;
const CROSS = 7; // pixels

let pointer = null; // its pixel, while it is over the picture
let places = []; // of the stroke that is being drawn
let anchors = {}; // by device, the pixels of its initial points
let reading = null; // the pointer's world coordinates, as text

const listening = (...kinds) => state.devices.filter(({ kind }) => kinds.includes(kind));
const isDigital = ({ kind, echo, echo_type: type }) => echo && type === { locator: 6, stroke: 2 }[kind];
const wantsMoves = (device) => device.mode === "sample" || isDigital(device);

/** With Alt held the pointer is the viewer's again. */
export const isPointing = (event) => !event.altKey && listening("locator", "stroke", "pick").length > 0;
export const isStroking = (event) => isPointing(event) && !event.shiftKey && listening("stroke").length > 0;

function operate(devices, path, trigger) {
  const question = { ...state.frame, devices: devices.map(({ id }) => id), places: [...path], trigger };
  const job = async () => {
    const { point = null, route } = await ask("operate", question);
    if (route !== undefined && trigger) select(route && { route });
    reading = point;
    drawEchoes();
  };
  if (devices.length && state.frame) actions.add(job, trigger ? Symbol() : String(question.devices));
}

/** Whether the program took the click. */
export function click(event) {
  const pixel = pixelAt(event);
  if (!isPointing(event) || !pixel) return false;
  operate(listening("locator", "pick"), [[pixel.x, pixel.y]], true);
  if (listening("stroke").length) extendStroke(event);
  return true;
}

export function extendStroke(event) {
  const pixel = pixelAt(event);
  if (!pixel || places.length >= MOST_PLACES || String(places.at(-1)) === String([pixel.x, pixel.y])) return;
  places.push([pixel.x, pixel.y]);
  operate(listening("stroke").filter(wantsMoves), places, false);
  drawEchoes();
}

export function finishStroke() {
  operate(listening("stroke"), places, true);
  places = [];
  drawEchoes();
}

function hover(event) {
  const pixel = event.type === "pointermove" && !event.target.closest(".device") && pixelAt(event);
  pointer = pixel ? [pixel.x, pixel.y] : null;
  if (pointer && !event.buttons) operate(listening("locator", "pick").filter(wantsMoves), [pointer], false);
  drawEchoes();
}

// Each echo is a list of polylines, from the pointer and the initial point, by the standard's echo type.
const cross = ([x, y], reach = CROSS) => [[[x - reach, y], [x + reach, y]], [[x, y - reach], [x, y + reach]]];
const LOCATOR_ECHOES = {
  2: (at) => cross(at, 10_000),
  4: (at, from) => [[from, at]],
  5: ([x, y], [u, v]) => [[[u, v], [x, v], [x, y], [u, y], [u, v]]],
};

function echoOf({ id, kind, echo_type: type }) {
  const initial = anchors[id] ?? [];
  if (kind === "locator") return pointer ? (LOCATOR_ECHOES[type]?.(pointer, initial[0] ?? pointer) ?? cross(pointer)) : [];
  const points = [...initial, ...places];
  return type === 3 || points.length === 1 ? points.flatMap((point) => cross(point, 3)) : [points];
}

function drawEchoes() {
  const [canvas, devices] = [$("echoes"), listening("locator", "stroke").filter(({ echo }) => echo)];
  if (!devices.length && !canvas.width) return;
  canvas.width = devices.length ? $("picture").width : 0;
  canvas.height = $("picture").height;
  const pen = canvas.getContext("2d");
  pen.translate(0.5, 0.5);
  for (const line of devices.flatMap(echoOf)) line.forEach(([x, y], k) => (k ? pen.lineTo(x, y) : pen.moveTo(x, y)));
  const side = pointer?.[0] > canvas.width / 2 ? -1 : 1;
  const label = pointer && reading && devices.some(isDigital) ? [reading, pointer[0] + 12 * side, pointer[1] - 10] : null;
  pen.textAlign = side < 0 ? "right" : "left";
  // Bright on dark, like the selection's outline, so that it shows on any color.
  Object.assign(pen, { font: "12px monospace", lineJoin: "round", lineWidth: 3, strokeStyle: "#0a0e14aa" });
  pen.stroke();
  if (label) pen.strokeText(...label);
  Object.assign(pen, { lineWidth: 1, strokeStyle: "#ffc42e", fillStyle: "#ffc42e" });
  pen.stroke();
  if (label) pen.fillText(...label);
}

const findAnchors = latest(async () => {
  const anchored = ({ kind, echo_type: type }) => kind === "stroke" || type === 4 || type === 5;
  anchors = state.frame && listening("locator", "stroke").some(anchored) ? await ask("anchors", state.frame) : {};
  drawEchoes();
});

let starts = "";
on(["devices"], () => {
  const now = String(listening("locator", "stroke").map(({ id, start }) => [id, start]));
  if (now === starts) return;
  starts = now;
  if (!listening("stroke").length) places = [];
  findAnchors();
});
on(["frame"], () => starts && findAnchors());
for (const type of ["pointermove", "pointerleave"]) $("room").addEventListener(type, hover);
$("room").addEventListener("keydown", (event) => event.key === "Enter" && event.target === $("room") && finishStroke());
