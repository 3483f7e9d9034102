// Notices over the picture, one for each topic.

import { $, icon, make } from "./dom.js";

const notices = new Map();

/** Show a notice, or with no `text` take it away. One that was dismissed stays away until its text changes. */
export function tell(topic, heading, text, severity = "error") {
  if (notices.get(topic)?.text === text) return;
  notices.get(topic)?.element.remove();
  notices.delete(topic);
  if (!text) return;
  const element = make(
    `div.message.${severity}`,
    {},
    make("div", {}, make("strong", {}, heading), make("p", {}, text)),
    make("button.bare", { ariaLabel: "Dismiss", onclick: () => element.remove() }, icon("close")),
  );
  notices.set(topic, { text, element });
  $("messages").append(element);
}
