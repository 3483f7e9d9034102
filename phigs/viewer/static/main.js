// Starts the page, and keeps it up with the scene on the server.

import { $, clamp, counted, icon } from "./dom.js";
import "./gestures.js";
import "./inspector.js";
import "./keyboard.js";
import { tell } from "./messages.js";
import "./readout.js";
import "./search.js";
import { ask, Refusal, scene, status } from "./server.js";
import { choices, state, update } from "./state.js";
import { reopen } from "./tree.js";

const POLL = 400; // milliseconds

/** The visit on the same route in a new revision, if that still leads to the same kind of element. */
async function again(visit) {
  if (!visit) return null;
  try {
    const found = await ask("visit", { route: visit.route });
    return found.row.title === visit.row.title ? found : null;
  } catch (error) {
    if (error instanceof Refusal) return null;
    throw error;
  }
}

async function adopt(latest) {
  // Until these have been looked up again, they are not to be sent as if they were of the new revision.
  const before = { ...state };
  state.selection = state.step = null;
  Object.assign(scene, latest);
  $("title").textContent = scene.file ?? "Workstation";
  document.title = `${$("title").textContent} – phigs`;
  $("facts").textContent = [scene.device, scene.size.join("×"), counted(scene.structures, "structure")].join(" · ");
  tell("notes", "Loaded with warnings", scene.notes.join("\n"), "warning");
  const [selection, step] = await Promise.all([again(before.selection), again(before.step), reopen()]);
  update({ scene, selection, step: step?.index === null ? null : step });
}

async function poll() {
  const latest = await status().catch(() => null);
  tell("server", "The viewer has stopped", latest ? null : "Start it again, and open the address that it prints.");
  if (latest) {
    tell("file", "The file could not be loaded again; this is the last good scene", latest.problem);
    if (latest.revision !== scene.revision) choices.add(() => latest.revision === scene.revision || adopt(latest));
  }
  setTimeout(poll, latest ? POLL : 10 * POLL);
}

for (const element of document.querySelectorAll("[data-icon]")) element.prepend(icon(element.dataset.icon));
for (const tab of $("tabs").children) {
  tab.onclick = () => {
    document.body.dataset.tab = tab.value;
    $("colors").open = true;
    for (const other of $("tabs").children) other.ariaPressed = other === tab;
  };
}
for (const grip of document.querySelectorAll(".grip")) {
  const panel = grip.parentElement.id;
  grip.onpointerdown = (event) => grip.setPointerCapture(event.pointerId);
  grip.onpointermove = ({ pointerId, clientX }) => {
    const width = clamp(panel === "structures" ? clientX : innerWidth - clientX, 200, innerWidth / 3);
    if (grip.hasPointerCapture(pointerId)) document.body.style.setProperty(`--${panel}`, `${width}px`);
  };
}
$("show-help").onclick = () => $("help").showModal();
$("close-help").onclick = () => $("help").close();
poll();
