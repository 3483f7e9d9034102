// Stepping through the traversal. The slider's last stop, one past the last visit, is the finished picture.

import { $, counted, number } from "./dom.js";
import { scene } from "./server.js";
import { on, state, stepTo } from "./state.js";

const slider = $("slider");

// The index that each step leads to. Until stepping has begun, it begins at the selection.
const beginning = () => state.selection?.index ?? 0;
const STEPS = {
  start: () => 0,
  back: () => Math.max((state.step?.index ?? scene.visits) - 1, 0),
  into: () => (state.step ? state.step.index + 1 : beginning()),
  over: () => state.step?.over ?? beginning(),
  out: () => state.step?.out ?? scene.visits,
  end: () => scene.visits,
};

export function step(name, repeating = false) {
  if (!scene.visits) return;
  if (!repeating) stepTo(STEPS[name]);
  else stepTo(() => (state.step ? STEPS[name]() : scene.visits), "repeat"); // a held key stops at the end
}

let sliding = false;

on(["scene", "edition", "step"], () => {
  const { visits } = scene;
  const index = state.step?.index ?? visits;
  slider.max = visits ?? 0;
  slider.disabled = !visits;
  if (!sliding) slider.value = index ?? 0;
  const idle = { start: index === 0, back: index === 0, out: !state.step, end: !state.step };
  for (const name in STEPS) $(`step-${name}`).disabled = !visits || Boolean(idle[name]);

  const whole = visits === null ? "Too many elements to step through" : counted(visits, "element");
  const part = (done) => `${number(done)} of ${number(visits ?? 0)}`;
  $("progress").textContent = slider.ariaValueText = state.step ? part(index + 1) : whole;
  $("progress").classList.toggle("stepping", Boolean(state.step));
  // The slider must not change length under the pointer.
  $("progress").style.minWidth = `${Math.max(whole.length, part(visits ?? 0).length) * 0.9}ch`;
});

for (const name in STEPS) $(`step-${name}`).onclick = () => step(name);
slider.oninput = () => {
  const index = slider.valueAsNumber;
  sliding = true;
  stepTo(() => {
    sliding = slider.matches(":active") || index !== slider.valueAsNumber;
    return index;
  }, "slide");
};
slider.onpointerup = slider.onblur = () => (sliding = false);
