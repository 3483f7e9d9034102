// Asking the server, in such a way that requests never pile up.

import { tell } from "./messages.js";

/** The server understood, and said no. */
export class Refusal extends Error {}

/** The question was about a scene that has since changed, or the server is away. Polling sees to both. */
class Lapsed extends Error {}

export const scene = { revision: null }; // the latest status

async function request(name, options) {
  const response = await fetch(`api/${name}`, options).catch(() => null);
  if (!response || response.status === 409) throw new Lapsed();
  if (!response.ok) throw new Refusal(await response.text());
  return response;
}

export const status = async () => (await request("status")).json();

/** Waits until a live page is behind what it has `seen`. Null if the server has gone. */
export const changes = (seen) =>
  request("changes", { method: "POST", body: JSON.stringify(seen) })
    .then((response) => response.json())
    .catch(() => null);

/** `form` is the method of `Response` that reads the answer. */
export async function ask(name, question, form = "json") {
  const { revision = scene.revision } = question;
  const body = JSON.stringify({ ...question, revision, edition: scene.edition });
  const response = await request(name, { method: "POST", body });
  const answer = await response[form]();
  if (revision !== scene.revision) throw new Lapsed();
  return answer;
}

let lanesAtWork = 0;

/** Runs jobs one at a time, in order. */
export class Lane {
  #waiting = [];
  #working = false;

  /** A job takes the place of the last one waiting, if they are of the same `kind`. Resolves once it is done. */
  add(job, kind = Symbol()) {
    const replaced = this.#waiting.at(-1)?.kind === kind ? this.#waiting.pop() : null;
    return new Promise((resolve) => {
      this.#waiting.push({ job, kind, resolvers: [...(replaced?.resolvers ?? []), resolve] });
      if (!this.#working) this.#work();
    });
  }

  async #work() {
    this.#working = true;
    document.body.ariaBusy = ++lanesAtWork > 0;
    while (this.#waiting.length) {
      const { job, resolvers } = this.#waiting.shift();
      try {
        await job();
      } catch (error) {
        if (error instanceof Refusal) tell("refusal", "That could not be done", error.message);
        else if (!(error instanceof Lapsed)) reportError(error);
      }
      for (const resolve of resolvers) resolve();
    }
    this.#working = false;
    document.body.ariaBusy = --lanesAtWork > 0;
  }
}

/** A function that runs `job`, or if that is under way, runs it once more afterward however often it is called. */
export function latest(job) {
  const lane = new Lane();
  return () => lane.add(job, "again");
}
