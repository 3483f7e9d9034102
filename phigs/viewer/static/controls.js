// The program's input devices. Valuators are sliders, choices are buttons, and a string is a field.

import { $, make } from "./dom.js";
import { ask, Lane, scene } from "./server.js";
import { state, update } from "./state.js";

const LINGER = 500; // milliseconds that an idle device stays, so that a loop of requests does not flicker
const STEPS = 1000; // at least, along a slider
const NUDGES = { ArrowLeft: -0.01, ArrowDown: -0.01, ArrowRight: 0.01, ArrowUp: 0.01, Enter: 0 };
const HINTS = {
  locator: "Click the picture.",
  stroke: "Drag in the picture, or click each point and press Enter.",
  pick: "Click a part of the picture.",
};

const shown = new Map(); // by device: its element, the look that it was made for, and how to show a value
export const actions = new Lane();

/** A change that is not a `trigger` gives way to the next, if the server has not had it yet. */
function operate({ id }, value, how) {
  actions.add(() => ask("operate", { devices: [id], value, ...how }), how.trigger ? Symbol() : id);
}

function valuator(device) {
  const { low, high, prompt, echo, echo_type: type } = device;
  const digits = Math.min(Math.max(-Math.floor(Math.log10((high - low) / STEPS)), 0), 100);
  const slider = make("input", { type: "range", min: low, max: high, step: "any", ariaLabel: prompt, hidden: type === 3 });
  const field = make("input", { type: "number", min: low, max: high, step: "any", ariaLabel: `${prompt}, as a number` });
  field.hidden = type === 2 || (!echo && type !== 3);
  const within = (value) => Math.max(low, Math.min(value, high));
  const slid = () => within(Number(slider.valueAsNumber.toFixed(digits)));
  slider.oninput = () => operate(device, (field.value = slid()), { passing: true });
  slider.onchange = () => operate(device, slid(), { trigger: true });
  slider.onkeydown = (event) => {
    if (!(event.key in NUDGES)) return;
    event.preventDefault(); // browsers differ on how far a slider without steps should go
    slider.value = slid() + NUDGES[event.key] * (high - low);
    operate(device, (field.value = slid()), { trigger: device.mode !== "request" || event.key === "Enter" });
  };
  field.onkeydown = field.onchange = (event) => {
    if ((event.type === "keydown" && event.key !== "Enter") || Number.isNaN(field.valueAsNumber)) return;
    event.preventDefault();
    slider.value = field.value = field.defaultValue = within(field.valueAsNumber);
    if (event.type === "keydown" || device.mode !== "request") operate(device, field.valueAsNumber, { trigger: true });
  };
  const show = (value, restarted) => {
    if (slider.matches(":active") || (!restarted && [slider, field].includes(document.activeElement))) return;
    slider.value = field.value = value;
  };
  return { parts: [slider, field], show };
}

function choice(device) {
  const button = (label, place) => make("button", { onclick: () => operate(device, place, { trigger: true }) }, label);
  const buttons = device.labels.map(button);
  const none = Object.assign(button("No choice", null), { className: "link", hidden: device.mode === "event" });
  const show = (value) => buttons.forEach((each, place) => (each.ariaPressed = device.echo && place === value));
  return { parts: [...buttons, none], show };
}

function string(device) {
  const { prompt, echo, buffer_size: maxLength, cursor } = device;
  const field = make("input", { type: echo ? "text" : "password", maxLength, ariaLabel: prompt, autocomplete: "off" });
  const enter = () => operate(device, field.value, { trigger: true });
  field.oninput = () => device.mode === "sample" && operate(device, field.value, {});
  field.onkeydown = (event) => {
    if (event.key === "Enter" && !event.isComposing) enter();
  };
  const show = (value, restarted) => {
    if (!restarted && !state.scripted) return; // it would wipe out what is being typed
    field.value = value;
    const caret = cursor ? [...value].slice(0, cursor - 1).join("").length : value.length;
    field.setSelectionRange(caret, caret);
    if (device.mode === "request") field.focus();
  };
  return { parts: [field, device.mode !== "sample" && make("button", { onclick: enter }, "Enter")], show };
}

function pointing({ kind, mode }) {
  const hint = mode === "sample" && kind !== "stroke" ? "Point at the picture." : HINTS[kind];
  return { parts: [make("p", {}, hint)], show() {} };
}

const MAKERS = { valuator, choice, string, locator: pointing, stroke: pointing, pick: pointing };

function control(device, look) {
  const { parts, show } = MAKERS[device.kind](device);
  const element = make(`fieldset.device.${device.kind}`, {}, make("legend", {}, device.prompt), ...parts);
  element.classList.toggle("requested", device.mode === "request");
  return { element, look, show, overPicture: !(device.kind in HINTS) && place(element, device.echo_area) };
}

/** A control goes to its echo area, unless that is most of the picture, as it is by default. */
function place(element, area) {
  if (!area) return false;
  const [left, right, bottom, top] = area.slice(0, 4).map((edge, k) => (100 * edge) / scene.size[k >> 1]);
  if ((right - left) * (top - bottom) > 5000) return false;
  // It may need more room than the area has, and then grows toward the middle.
  const across = left + right < 100 ? { left: `${left}%` } : { right: `${100 - right}%` };
  const upward = bottom + top < 100 ? { bottom: `${bottom}%` } : { top: `${100 - top}%` };
  Object.assign(element.style, across, upward, { width: `${right - left}%` });
  return true;
}

export function showDevices(devices, scripted = false) {
  update({ scripted, devices: scripted ? [] : devices });
  for (const device of devices) {
    const { value, start, id } = device;
    const look = JSON.stringify({ ...device, value: null, start: null });
    if (shown.get(id)?.look !== look) shown.set(id, control(device, look));
    const entry = shown.get(id);
    clearTimeout(entry.leaving);
    entry.leaving = null;
    entry.element.inert = scripted;
    arrange();
    entry.show(value, entry.start !== start);
    if (entry.start !== start && device.mode === "request") entry.element.scrollIntoView({ block: "nearest" });
    entry.start = start;
  }
  for (const [id, entry] of shown) {
    if (entry.leaving || devices.some((device) => device.id === id)) continue;
    entry.element.inert = true;
    entry.leaving = setTimeout(() => shown.get(id) === entry && shown.delete(id) && arrange(), LINGER);
  }
  $("operator").textContent = scripted ? "from a script" : "";
  $("break").hidden = scripted;
}

/** An element that is moved loses the pointer and the focus, so only those that are out of place are.
 * A control that would cover another goes to the panel. */
function arrange() {
  const entries = [...shown].sort(([a], [b]) => a - b).map(([, entry]) => entry);
  for (const [holder, overPicture] of [[$("devices"), false], [$("placed"), true]]) {
    const wanted = entries.filter((entry) => entry.overPicture === overPicture).map((entry) => entry.element);
    for (const child of [...holder.children]) if (!wanted.includes(child)) child.remove();
    wanted.forEach((element, k) => holder.children[k] === element || holder.insertBefore(element, holder.children[k]));
  }
  const appearing = $("controls").hidden && shown.size;
  $("controls").hidden = $("input-tab").hidden = !shown.size;
  if (appearing) $("input-tab").click();

  const placed = entries.filter((entry) => entry.overPicture);
  const covering = placed.find((entry, k) => placed.slice(0, k).some((other) => overlap(entry.element, other.element)));
  if (!covering) return;
  covering.overPicture = false;
  covering.element.style.cssText = "";
  arrange();
}

function overlap(...elements) {
  const [a, b] = elements.map((element) => element.getBoundingClientRect());
  return a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom - 1 && b.top < a.bottom - 1;
}

$("break").onclick = () => actions.add(() => ask("break", {}));
