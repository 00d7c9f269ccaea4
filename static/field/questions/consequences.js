// @ts-check
// What one changed answer does to the others.

import { setup } from "../state.js";
import { applies } from "./placing.js";

/** @import { Draft } from "../types" */

/** @param {Draft["values"]} values */
const isFromOutside = (values) => Boolean(values.not_entered) || values.inside_seen === "no";

/** @param {Draft} draft Answers about another structure are not sent. They come back if it is chosen again. */
function setAsideOtherStructures(draft) {
  const aside = draft.setAside ??= {};
  delete draft.values.typology; // a sheet's name for a frame's storeys and rows
  for (const question of setup().questions.filter(({ shown_when: when }) => "structure" in when)) {
    const [from, to] = applies(question, draft.values) ? [aside, draft.values] : [draft.values, aside];
    if (from[question.name]) to[question.name] = from[question.name];
    delete from[question.name];
  }
}

/** @type {(draft: Draft, before: Draft["values"]) => void} It is now asked all that a first survey is. */
function enter(draft, before) {
  Object.assign(draft, { hazardsSkipped: false, enteredLater: true });
  // On the short form, "other" stood for "not known".
  if (draft.opened && draft.values.structure === "other") draft.values.structure = "rc_frame";
  if (before.not_entered === "dangerous") draft.values.danger_now = "yes";
}

/** @type {(draft: Draft, before: Draft["values"]) => void} */
export function followThrough(draft, before) {
  if (draft.values.inside_seen === "yes" && before.inside_seen !== "yes") delete draft.values.not_entered;
  if (isFromOutside(before) && !isFromOutside(draft.values)) enter(draft, before);
  if (draft.values.structure !== before.structure) setAsideOtherStructures(draft);
}
