// How finely to draw, so that a picture keeps moving however slow it is, and is exact whenever it rests.

const QUICK = 25; // milliseconds for a frame; a slower picture moves as a draft
const SLOW = 48; // and under the user's hand, a slower draft has fewer pixels
const AMPLE = 32; // until it is as quick as this
const AT_REST = 150;
const COARSEST = 3; // screen pixels along the side of a drawn one

let exactTime = 0; // that the last frame took which was not a draft
let steeredTime = 0; // and the last draft under the user's hand
let coarseness = 1;
let lastFrame = -Infinity; // when it came

const isAtRest = () => performance.now() - lastFrame >= AT_REST;

/** For a frame that is about to be asked for. Call `done` when it has come. */
export function pace(isSteered) {
  const [start, draft] = [performance.now(), exactTime > QUICK && !isAtRest()];
  lastFrame = Infinity;
  function done() {
    lastFrame = performance.now();
    const time = lastFrame - start;
    if (!draft) exactTime = time;
    if (!draft || !isSteered) return;
    if (Math.min(time, steeredTime) > SLOW) coarseness = Math.min(coarseness + 0.5, COARSEST); // one may be a hiccup
    else if (time < AMPLE) coarseness = Math.max(coarseness - 0.5, 1);
    steeredTime = time;
  }
  return { draft, scale: draft && isSteered ? coarseness : 1, done };
}

export async function rest() {
  while (!isAtRest()) await new Promise((resolve) => setTimeout(resolve, AT_REST / 3));
}
