// Keeping up with a running program. The page asks when it is ready, so a slow one only sees fewer frames.

import { showDevices } from "./controls.js";
import { redraw } from "./picture.js";
import { changes } from "./server.js";
import { state, update } from "./state.js";

const painted = () => new Promise(requestAnimationFrame); // which a hidden tab never is

/** Returns when the program has ended. */
export async function follow() {
  for (let version = null; ; ) {
    const news = await changes({ edition: state.drawn, version });
    if (!news) return showDevices([]);
    if (news.devices) {
      version = news.version;
      showDevices(news.devices, news.scripted);
    }
    if (news.stale) {
      update({ drawn: news.edition }); // in case it cannot be drawn
      await redraw();
    }
    await painted();
  }
}
