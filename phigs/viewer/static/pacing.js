// How finely to draw, so that a picture keeps moving however slow it is, and is exact whenever it rests.

const QUICK = 25; // milliseconds for a frame; a slower picture moves as a draft
const SLOW = 62; // and under the user's hand, a slower draft has fewer pixels
const AMPLE = 44; // until it is as quick as this
const IN_TRANSIT = 14; // of a frame's time, about how much the server spends idle
const AT_REST = 150;
const COARSEST = 3; // screen pixels along the side of a drawn one

let exactTime = 0; // that the last frame took which was not a draft
let steeredTime = 0; // and the last draft under the user's hand
let coarseness = 1;
let lastFrame = -Infinity; // when it came
let underWay = 0;

const isAtRest = () => !underWay && performance.now() - lastFrame >= AT_REST;
const nap = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** For a frame that is about to be asked for. Call `done` when it has come.
 * In a drag, `nearlyDone` resolves in time for the next request to reach the server as it finishes this one. */
export function pace(isSteered) {
  const [start, draft] = [performance.now(), exactTime > QUICK && !isAtRest()];
  underWay++;
  function done() {
    underWay--;
    lastFrame = performance.now();
    const time = lastFrame - start;
    if (!draft) exactTime = time;
    if (!draft || !isSteered) return;
    if (Math.min(time, steeredTime) > SLOW) coarseness = Math.min(coarseness + 0.5, COARSEST); // one may be a hiccup
    else if (time < AMPLE) coarseness = Math.max(coarseness - 0.5, 1);
    steeredTime = time;
  }
  const nearlyDone = draft && isSteered && steeredTime ? nap(steeredTime - IN_TRANSIT) : new Promise(() => {});
  return { draft, scale: draft && isSteered ? coarseness : 1, done, nearlyDone };
}

export async function rest() {
  while (!isAtRest()) await nap(AT_REST / 3);
}
