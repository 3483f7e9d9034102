// Searching the whole store, open in the tree or not.

import { $, fill, make, number } from "./dom.js";
import { ask, latest } from "./server.js";
import { on, select } from "./state.js";
import { describe } from "./tree.js";

const search = latest(async () => {
  const query = $("query").value.trim();
  const { hits, total } = query ? await ask("search", { query }) : { hits: [], total: 0 };
  $("results").hidden = !query;
  const matches = total === 1 ? "1 match" : `${total ? number(total) : "No"} matches`;
  $("found").textContent = hits.length < total ? `The first ${hits.length} of ${matches}` : matches;
  fill($("hits"), ...hits.map(hitElement));
  $("hits").scrollTop = 0;
});

function hitElement(hit) {
  return make(
    `button.row.${hit.kind}`,
    { onclick: () => select({ structure: hit.holder, position: hit.position }) },
    ...describe(hit),
    hit.within && make("span.within", {}, `${hit.within}:${hit.position}`),
  );
}

$("query").oninput = search;
$("query").onkeydown = (event) => {
  const first = $("hits").firstElementChild;
  if (event.key === "Enter") first?.click();
  if (event.key === "ArrowDown") first?.focus();
  if (event.key === "Escape" && !$("query").value) $("tree").focus();
};
$("hits").onkeydown = (event) => {
  const { nextElementSibling, previousElementSibling } = event.target;
  const next = { ArrowDown: nextElementSibling ?? event.target, ArrowUp: previousElementSibling ?? $("query") }[event.key];
  if (!next) return;
  event.preventDefault();
  next.focus();
};
on(["scene"], search);
