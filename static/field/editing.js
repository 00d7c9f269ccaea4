// Changing a draft. Every change is saved as it is made.

import { copyOf, uuid } from "./draft.js";
import { followThrough } from "./questions/consequences.js";
import { saveDraft } from "./store.js";

const LONGEST_FORM_SECONDS = 366 * 86_400;

export function store(draft) {
  draft.edits += 1;
  return saveDraft(draft);
}

export function edit(draft, change) {
  // The server may hold the version that was queued, even if its answer never came.
  if (draft.revisionId) draft.basedOn = [...draft.basedOn, draft.revisionId].slice(-100);
  delete draft.authorId; // nobody answers for another person's changes
  if (draft.state === "queued") draft.reopened = true;
  if (draft.state !== "draft") draft.asFinished = copyOf({ values: draft.values, walls: draft.walls, overrides: draft.overrides });
  Object.assign(draft, { state: "draft", revisionId: null, changedAt: Date.now() });
  const before = { ...draft.values };
  change(draft);
  followThrough(draft, before);
  return store(draft);
}

export const setValue = (draft, name, value) => edit(draft, ({ values }) => (values[name] = value));

/** A change that the screener made elsewhere. A finished survey stays finished, and keeps its turn. */
export function amend(draft, change) {
  const { state, changedAt, reopened } = draft;
  edit(draft, change);
  return store(Object.assign(draft, { state, changedAt, reopened, revisionId: state === "draft" ? null : uuid() }));
}

/** Unknown if the device's clock was set meanwhile, and has run backwards or by years. */
function secondsSince(moment) {
  const seconds = Math.round((Date.now() - moment) / 1000);
  return seconds >= 0 && seconds < LONGEST_FORM_SECONDS ? seconds : undefined;
}

export function finish(draft) {
  if (draft.state === "draft") draft.secondsTaken = secondsSince(draft.openedAt);
  draft.revisionId ??= uuid();
  Object.assign(draft, { state: "queued", problem: null, changedAt: Date.now() });
  for (const photo of draft.photos) delete photo.problem;
  return store(draft);
}
