// The pixel under the pointer: what the frame buffer stores, the color that it shows, and its depth.

import { $, fill, hex, make, swatch } from "./dom.js";
import { pointAtEntry } from "./palette.js";
import { pixelAt } from "./picture.js";
import { ask, latest } from "./server.js";
import { on, state } from "./state.js";

let pointer = null;

function item(selector, label, value, title, ...more) {
  return make(selector, { title }, label, ...more, make("b", {}, value));
}

const read = latest(async () => {
  const pixel = pointer && pixelAt(pointer);
  const found = pixel && (await ask("pixel", { ...state.frame, ...pixel }));
  pointAtEntry(Number.isInteger(found?.raw) ? found.raw : null);
  if (!found) return fill($("readout"), "Point at the picture to read a pixel.");
  const { raw, rgb, alpha, depth, distance } = found;
  fill(
    $("readout"),
    item("span.spare", "Pixel", `${pixel.x},${pixel.y}`, "Column and row, from the top left"),
    item("span", "Raw", [raw].flat().join(" "), "The value in the frame buffer"),
    item("span", "Color", hex(alpha === null ? rgb : [...rgb, alpha]), "As displayed", swatch(hex(rgb))),
    item("span", "Depth", distance === null ? "none" : depth.toFixed(4), "NPC z: 1 at the front plane, 0 at the back"),
    distance !== null && item("span.spare", "Distance", distance, "Along the line of sight, in world units"),
  );
});

function follow(event) {
  // While a button is down the picture is changing, and the server has better things to do.
  const away = event.buttons || (event.type === "pointerleave" && event.pointerType !== "touch");
  if (away && !pointer) return;
  pointer = away ? null : event;
  read();
}

for (const type of ["pointermove", "pointerup", "pointerleave"]) $("room").addEventListener(type, follow);

let settling = null;
on(["frame"], () => {
  clearTimeout(settling);
  if (pointer) settling = setTimeout(read, 150);
});
read();
