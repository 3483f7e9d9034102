// The picture. One frame is asked for at a time, and moves made meanwhile are added up for the next.

import { $, clamp } from "./dom.js";
import { tell } from "./messages.js";
import { showPalette } from "./palette.js";
import { ask, Lane, latest, Refusal, scene } from "./server.js";
import { choices, on, state, update } from "./state.js";

const MOST_MOVES = 200;
const QUICK_OUTLINE = 0.06; // seconds; a slower outline waits until the camera or the slider is at rest
const AT_REST = 150; // milliseconds

const sum = (a, b) => a.map((amount, k) => amount + b[k]);
const COMBINED = { orbit: sum, pan: sum, zoom: ([a], [b, ...about]) => [clamp(a * b, 1e-3, 1e3), ...about] };

let camera = null;
let moves = [];
let restless = null; // a timer, which runs while changes keep coming
let outlineSeconds = 0;
let outlineOwed = false;
let shown = null; // the shot that is on the canvas

export const shownShot = () => shown;

export function move(kind, ...amounts) {
  if (moves.at(-1)?.[0] === kind) {
    const [, ...earlier] = moves.pop();
    amounts = COMBINED[kind]?.(earlier, amounts) ?? [];
  }
  moves = [...moves.slice(-MOST_MOVES), [kind, ...amounts]];
  stir();
}

function stir() {
  clearTimeout(restless);
  restless = setTimeout(() => {
    restless = null;
    if (outlineOwed) redraw();
  }, AT_REST);
  redraw();
}

function wantedShot() {
  const room = [$("room").clientWidth, $("room").clientHeight].map((side) => clamp(side, 1, scene.largest));
  return {
    room: state.ownSize ? null : room,
    camera,
    hidden: [...state.hidden],
    isolated: state.isolated?.key,
    until: state.step?.index,
  };
}

const redraw = latest(async () => {
  if (scene.revision === null) return;
  const shot = wantedShot();
  const outlined = ["structure", "primitive"].includes(state.selection?.row.kind);
  outlineOwed = outlined && restless !== null && outlineSeconds > QUICK_OUTLINE;
  const selection = outlined && !outlineOwed ? state.selection.route : null;
  try {
    await show(shot, await ask("frame", { ...shot, selection, moves: moves.splice(0) }, "formData"));
    tell("picture");
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    shown = null;
    paint($("picture"), null);
    paint($("outline"), null);
    tell("picture", "This scene cannot be drawn", error.message);
  }
  $("waiting").hidden = true;
  $("save-picture").disabled = !shown;
  update({ frame: shown });
});

async function show(shot, form) {
  const data = JSON.parse(form.get("data"));
  const decode = (name) => form.has(name) && createImageBitmap(form.get(name), { colorSpaceConversion: "none" });
  const [picture, outline] = await Promise.all([decode("picture"), decode("outline")]);
  camera = data.camera;
  shown = { ...shot, camera };
  outlineSeconds = data.outlineSeconds ?? outlineSeconds;
  paint($("picture"), picture);
  paint($("outline"), outline);
  showPalette(data.palette);
  $("reset").disabled = !camera;
}

function paint(canvas, bitmap) {
  canvas.width = bitmap ? bitmap.width : 0;
  canvas.height = bitmap ? bitmap.height : 0;
  if (!bitmap) return;
  canvas.getContext("2d").drawImage(bitmap, 0, 0);
  bitmap.close();
}

/** The pixel under a pointer, or null beside the picture. */
export function pixelAt({ clientX, clientY }) {
  const { left, top, width, height } = $("picture").getBoundingClientRect();
  const [x, y] = [Math.floor(clientX - left), Math.floor(clientY - top)];
  return shown && x >= 0 && y >= 0 && x < width && y < height ? { x, y } : null;
}

export function pick(pointer) {
  const [shot, pixel] = [shown, pixelAt(pointer)];
  choices.add(async () => update({ selection: pixel && (await ask("pick", { ...shot, ...pixel })).visit }), "select");
}

const downloads = new Lane();

function save(kind, extension) {
  downloads.add(async () => {
    const href = URL.createObjectURL(await ask(kind, shown ?? { camera }, "blob"));
    const download = (scene.file?.replace(/\.[^.]*$/, "") || "scene") + extension;
    Object.assign(document.createElement("a"), { href, download }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }, kind);
}

on(["ownSize"], () => {
  $("room").classList.toggle("own-size", state.ownSize);
  $("own-size").ariaPressed = state.ownSize;
});
on(["scene", "selection", "hidden", "isolated", "ownSize"], (changes) => (changes.step ? stir() : redraw()));
new ResizeObserver(redraw).observe($("room"));

$("fit").onclick = () => move("fit");
$("reset").onclick = () => move("reset");
$("own-size").onclick = () => update({ ownSize: !state.ownSize });
$("save-picture").onclick = () => save("picture", ".png");
$("save-archive").onclick = () => save("archive", ".phigs");
