// All that the user has chosen. Each part of the page changes it through here, and redraws when it changes.

import { ask, Lane, scene } from "./server.js";

export const state = {
  selection: null, // a visit, as the server describes it
  step: null, // the visit that the picture is drawn up to
  hidden: new Set(), // keys of structures
  isolated: null, // { key, name }
  ownSize: false,
  frame: null, // what the picture on the screen was asked for with
  covered: null, // how many of its pixels show the selection
  drawn: null, // the edition of a live scene that it shows
  devices: [], // the program's, that the user can work
  scripted: false,
};

const listeners = [];

/** Call `listener(changes)` when any of these fields changes. "scene" is a reload, "edition" a live change. */
export function on(fields, listener) {
  listeners.push({ fields, listener });
}

export function update(changes) {
  Object.assign(state, changes);
  for (const { fields, listener } of listeners) {
    if (fields.some((field) => field in changes)) listener(changes);
  }
}

// Selecting and stepping share a lane, so that each starts from where the one before it ended.
export const choices = new Lane();

export function select(where) {
  choices.add(async () => update({ selection: where && (await ask("visit", where)) }), "select");
}

/** Draw up to the visit whose index `target()` gives. Past the last one, everything is drawn. */
export function stepTo(target, kind) {
  choices.add(async () => {
    const index = target();
    const step = index < scene.visits ? await ask("visit", { index }) : null;
    update({ step, selection: step });
  }, kind);
}

/** The structure that a visit executes, or else the one that holds it. Instances are a level with no name. */
export const structureOf = ({ trail }) => trail.findLast(({ name }) => name !== null);

export function toggleHidden({ key }) {
  const hidden = new Set(state.hidden);
  if (!hidden.delete(key)) hidden.add(key);
  update({ hidden });
}

export function toggleIsolated({ key, name }) {
  update({ isolated: state.isolated?.key === key ? null : { key, name } });
}

export function showAll() {
  update({ hidden: new Set(), isolated: null });
}
