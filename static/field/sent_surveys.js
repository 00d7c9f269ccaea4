// @ts-check
// The device's copies of the surveys that the server has.

import { noteReturn } from "./returns.js";
import { isHidden } from "./second_screenings.js";
import { Refused, SignedOut, Unreachable, ask, everyPage } from "./server.js";
import { announce, state } from "./state.js";
import { saveSynced } from "./store.js";

/** @import { Survey } from "./types" */

export const MINE = "mine=true";
/** A list of changes holds withdrawn surveys too, which a plain list leaves out. */
const EVER = "1970-01-01T00:00:00Z";
/** @type {Map<string, string>} By query, the server's stamp when it was last asked. */
const askedAsOf = new Map();
/** @type {Map<string, number>} By survey, when its copy was asked for. A slow answer must not replace a later one. */
const askedAt = new Map();

/** @type {(id: string, at: number) => boolean} */
const isKnownSince = (id, at) => (askedAt.get(id) ?? 0) > at;

/** @type {(survey: Survey, own?: Pick<Survey, "mine" | "sentAt">, at?: number) => void} `own` is what only the device knows of it. */
export function keep(survey, own = {}, at = performance.now()) {
  if (isHidden(survey.id)) return;
  const isNews = !isKnownSince(survey.id, at);
  state.surveys.set(survey.id, { ...survey, ...state.surveys.get(survey.id), ...isNews && { ...survey, seenAt: Date.now() }, ...own });
  if (isNews) askedAt.set(survey.id, at);
  noteReturn(survey.id);
}

/** @type {(query: string, since: string, isListed?: (survey: Survey) => boolean) => Promise<void>} Copies that should be listed, and are not, go. */
async function pull(query, since, isListed = () => false) {
  const at = performance.now();
  /** @type {{ results: Survey[], asOf: string }} */
  const { results: found, asOf } = await everyPage(`/api/v1/surveys/?${query}&changed_since=${encodeURIComponent(since)}`);
  askedAsOf.set(query, asOf);
  if (!found.length && since !== EVER) return;
  for (const survey of found) keep(survey, query === MINE ? { mine: true } : {}, at);
  const ids = new Set(found.map(({ id }) => id));
  for (const [id, survey] of state.surveys) {
    if (isListed(survey) && !ids.has(id) && !isKnownSince(id, at)) state.surveys.delete(id);
  }
  await saveSynced("surveys");
  announce();
}

export const refreshMine = () => pull(MINE, EVER, ({ mine }) => Boolean(mine));

/** @param {string} id */
export async function refreshSurvey(id) {
  const at = performance.now();
  const survey = await ask(`/api/v1/surveys/${encodeURIComponent(id)}/`);
  if (!state.setup || survey.id !== id) return;
  keep(survey, {}, at);
  await saveSynced("surveys");
}

/** @type {(work: Promise<void>) => Promise<boolean>} With no network, the copies that are here stand. */
const ifPossible = (work) => work.then(() => true, (error) => {
  if (![Unreachable, SignedOut, Refused].some((kind) => error instanceof kind)) throw error;
  return false;
});

/** @param {string} id */
export const lookUpSurvey = (id) => ifPossible(refreshSurvey(id));

/** @param {string} id */
export const lookUpSchool = (id) => ifPossible(pull(`school=${id}`, EVER, ({ school_id: at, mine }) => at === id && !mine));

/** @type {(query: string) => Promise<boolean>} Only what has changed since it was last asked. True if the server answered. */
export const lookForChanges = (query) => ifPossible(pull(query, askedAsOf.get(query) ?? EVER));

/** @param {string} query */
export const wasAsked = (query) => askedAsOf.has(query);
