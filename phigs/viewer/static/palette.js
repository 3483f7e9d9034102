// The display color table of an indexed device. A dot marks each entry that the picture uses.

import { $, counted, fill, hex, make } from "./dom.js";

let table = null;

export function showPalette(palette) {
  table = palette;
  $("colors").hidden = $("colors-tab").hidden = !palette;
  if (!palette) return;
  const grid = $("palette");
  if (grid.children.length !== palette.colors.length) {
    fill(grid, ...palette.colors.map((_, index) => make("span", { onpointerenter: () => pointAtEntry(index) })));
  }
  grid.classList.toggle("few", palette.colors.length <= 64);
  palette.colors.forEach((rgb, index) => {
    grid.children[index].style.background = hex(rgb);
    grid.children[index].classList.toggle("used", palette.counts[index] > 0);
  });
  pointAtEntry(null);
}

export function pointAtEntry(index) {
  if (!table) return;
  $("palette").querySelector(".pointed")?.classList.remove("pointed");
  $("palette").children[index]?.classList.add("pointed");
  $("entry").textContent = table.colors[index]
    ? `${index}: ${hex(table.colors[index])}, ${counted(table.counts[index], "pixel")}`
    : `${table.counts.filter(Boolean).length} of ${table.colors.length} in use`;
}

$("palette").onpointerleave = () => pointAtEntry(null);
