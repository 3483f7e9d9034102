// Starts the page, and keeps it up with the scene on the server.

import { $, clamp, counted, icon } from "./dom.js";
import "./gestures.js";
import "./inspector.js";
import "./keyboard.js";
import { follow } from "./live.js";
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
  const [before, reloaded] = [{ ...state }, latest.revision !== scene.revision];
  if (!reloaded && latest.edition <= scene.edition) return;
  // Until these have been looked up again, they are not to be sent as if they were of the new revision.
  if (reloaded) state.selection = state.step = null;
  Object.assign(scene, latest);
  $("title").textContent = scene.file ?? "Workstation";
  document.title = `${$("title").textContent} – phigs`;
  $("live").hidden = !scene.live;
  document.body.classList.toggle("live", scene.live);
  $("facts").textContent = [scene.device, scene.size.join("×"), counted(scene.structures, "structure")].join(" · ");
  tell("notes", "Loaded with warnings", scene.notes.join("\n"), "warning");
  const [selection, found] = await Promise.all([again(before.selection), again(before.step), reopen()]);
  const step = found?.index === null ? null : found;
  if (reloaded) {
    update({ scene, selection, step });
    if (scene.live) follow();
  } else {
    // What is as it was is left alone, so that the panels are still while the picture moves.
    const changed = Object.entries({ selection, step }).filter(([field, now]) => !same(now, before[field]));
    update({ edition: true, ...Object.fromEntries(changed) });
  }
}

const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

async function poll() {
  const start = performance.now();
  const latest = await status().catch(() => null);
  const gone = scene.live ? "The program has ended, or closed it." : "Start it again, and open the address that it prints.";
  tell("server", "The viewer has stopped", latest ? null : gone, scene.live ? "warning" : "error");
  if (latest) {
    tell("file", "The file could not be loaded again; this is the last good scene", latest.problem);
    if (latest.revision !== scene.revision || latest.edition !== scene.edition) await choices.add(() => adopt(latest));
  }
  // The panels of a large live scene take time that the picture needs more.
  const spent = scene.live ? performance.now() - start : 0;
  setTimeout(poll, latest ? clamp(5 * spent, POLL, 10 * POLL) : 10 * POLL);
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
