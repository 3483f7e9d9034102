// The picture. A frame is asked for when the last is done, or nearly, and moves made meanwhile are added up for it.

import { $, clamp } from "./dom.js";
import { tell } from "./messages.js";
import { pace, rest } from "./pacing.js";
import { showPalette } from "./palette.js";
import { ask, Lane, latest, Refusal, scene } from "./server.js";
import { choices, on, state, update } from "./state.js";

const MOST_MOVES = 100;

const sum = (a, b) => a.map((amount, k) => amount + b[k]);
const COMBINED = { orbit: sum, pan: sum, grab: (_, place) => place, zoom: ([a], [b, ...about]) => [clamp(a * b, 1e-3, 1e3), ...about] };

let aim = { camera: null, cameras: {} }; // in place of all the scene's views, or of single ones
let held = null; // the view that was last grabbed
let moves = [];
const unanswered = []; // for each frame on its way, the moves that it adds to the one before

export function move(kind, ...amounts) {
  if (moves.at(-1)?.[0] === kind) {
    const [, ...earlier] = moves.pop();
    amounts = COMBINED[kind]?.(earlier, amounts) ?? [];
  }
  moves = [...moves.slice(-MOST_MOVES), [kind, ...amounts]];
  if (kind !== "grab") redraw();
}

function wantedShot(draft, scale) {
  const room = [$("room").clientWidth, $("room").clientHeight].map((side) => Math.ceil(clamp(side, 1, scene.largest) / scale));
  return {
    revision: scene.revision,
    room: state.ownSize ? null : room,
    ...aim,
    hidden: [...state.hidden],
    isolated: state.isolated?.key,
    until: state.step?.index,
    draft,
  };
}

const outlined = () => (["structure", "primitive"].includes(state.selection?.row.kind) ? state.selection.route : null);

async function askForImages(name, question) {
  const form = await ask(name, question, "formData");
  return { ...JSON.parse(form.get("data")), picture: form.get("picture"), outline: form.get("outline") };
}

const decode = (file) => file && createImageBitmap(file, { colorSpaceConversion: "none" });
const [arriving, showing] = [new Lane(), new Lane()]; // so that the server draws while the page receives and decodes
let arrived = null;

export const redraw = latest(async () => {
  if (scene.revision === null) return;
  const { draft, scale, done, nearlyDone } = pace(moves.length > 0 && !state.ownSize);
  const [shot, selection, previous] = [wantedShot(draft, scale), outlined(), arrived];
  unanswered.push(moves.splice(0));
  const asking = askForImages("frame", { ...shot, selection, held, moves: unanswered.flat() }).catch((error) => error);
  arrived = arriving.add(async () => {
    const reply = await asking;
    done();
    unanswered.shift();
    if (reply instanceof Error && !(reply instanceof Refusal)) throw reply;
    const refused = reply instanceof Refusal;
    tell("picture", "This scene cannot be drawn", refused ? reply.message : null);
    const answer = refused ? { ...aim, held, edition: state.drawn, palette: null } : reply;
    aim = { camera: answer.camera, cameras: answer.cameras };
    held = answer.held;
    update({ drawn: answer.edition });
    const frame = refused ? null : { ...shot, ...aim };
    showing.add(() => show(answer, frame, selection, scale), "frame");
  });
  await Promise.all([previous, Promise.race([arrived, nearlyDone])]); // never more than two are on their way
});

async function show(answer, frame, selection, scale) {
  const [picture, outline] = await Promise.all([decode(answer.picture), decode(answer.outline)]);
  for (const side of ["width", "height"]) $("layers").style[side] = `${(picture?.[side] ?? 0) * scale}px`;
  paint($("picture"), picture);
  showOutline(outline, answer);
  showPalette(answer.palette);
  $("layers").classList.toggle("transparent", Boolean(answer.transparent));
  $("waiting").hidden = true;
  $("reset").disabled = !answer.camera && !Object.keys(answer.cameras).length;
  $("save-picture").disabled = !frame;
  update({ frame });
  if (frame?.draft) finish();
  else if (selection !== outlined()) reoutline();
}

/** Once a draft has stood for a moment, the rasterizer's own pixels take its place. */
const finish = latest(async () => {
  await rest();
  if (state.frame?.draft) redraw();
});

/** A draft has its outline drawn in, and the frame that follows it will have the new one. */
const reoutline = latest(async () => {
  const [{ frame }, selection] = [state, outlined()];
  if (frame?.draft) return;
  const answer = frame && selection ? await askForImages("outline", { ...frame, selection }) : {};
  const outline = await decode(answer.outline);
  if (frame === state.frame && selection === outlined()) showOutline(outline, answer);
});

function showOutline(bitmap, { covered = null }) {
  paint($("outline"), bitmap);
  update({ covered });
}

/** The canvas takes the bitmap over, which saves a copy. */
function paint(canvas, bitmap) {
  const { width, height } = bitmap ?? { width: 0, height: 0 };
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  if (bitmap) canvas.getContext("bitmaprenderer").transferFromImageBitmap(bitmap);
  canvas.hidden = !bitmap;
}

/** The pixel under a pointer, or null beside the picture. */
export function pixelAt({ clientX, clientY }) {
  const { left, top, width, height } = $("picture").getBoundingClientRect();
  const canvas = $("picture");
  const [x, y] = [(clientX - left) * (canvas.width / width), (clientY - top) * (canvas.height / height)].map(Math.floor);
  return state.frame && x >= 0 && y >= 0 && x < canvas.width && y < canvas.height ? { x, y } : null;
}

export function pick(pointer) {
  const [shot, pixel] = [state.frame, pixelAt(pointer)];
  choices.add(async () => update({ selection: pixel && (await ask("pick", { ...shot, ...pixel })).visit }), "select");
}

const downloads = new Lane();

function save(kind, extension) {
  downloads.add(async () => {
    const href = URL.createObjectURL(await ask(kind, wantedShot(false, 1), "blob"));
    const download = (scene.file?.replace(/\.[^.]*$/, "") || "scene") + extension;
    Object.assign(document.createElement("a"), { href, download }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }, kind);
}

on(["ownSize"], () => {
  $("room").classList.toggle("own-size", state.ownSize);
  $("own-size").ariaPressed = state.ownSize;
});
on(["scene", "step", "hidden", "isolated", "ownSize"], redraw);
on(["selection"], (changes) => "step" in changes || reoutline());
new ResizeObserver(redraw).observe($("room"));

$("fit").onclick = () => move("fit");
$("reset").onclick = () => move("reset");
$("own-size").onclick = () => update({ ownSize: !state.ownSize });
$("save-picture").onclick = () => save("picture", ".png");
$("save-archive").onclick = () => save("archive", ".phigs");
