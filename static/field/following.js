// @ts-check
// An open list follows the server. Asking for its changes is one small request, which mostly finds none.

import { MINE, lookForChanges, wasAsked } from "./sent_surveys.js";
import { state } from "./state.js";
import { sync } from "./sync.js";

const EVERY_MS = 3000;

/** @returns {string | false | undefined} */
function queryInView() {
  const [route, id] = location.hash.slice(1).split("/");
  // The first list of a person's own surveys can be long, and is the sync's to fetch.
  if (!route) return wasAsked(MINE) && MINE;
  const school = route === "open" ? state.surveys.get(id)?.school_id : ["school", "summary"].includes(route) && id;
  return school && `school=${encodeURIComponent(school)}`;
}

export async function followServer() {
  const mayAsk = state.setup && !state.retired && !document.hidden && navigator.onLine && ["online", "offline"].includes(state.connection);
  const query = mayAsk && queryInView();
  try {
    // A signal can come back without the browser saying so.
    if (query && await lookForChanges(query) && state.connection === "offline") sync();
  } finally {
    setTimeout(followServer, EVERY_MS);
  }
}
