// @ts-check
// The screen that the address names.

import { h, show } from "../js/dom.js";
import { card, refresh } from "./controls.js";
import { draftFromSurvey } from "./draft.js";
import { inspectionForm } from "./earthquake/form.js";
import { inspectionVisit } from "./earthquake/screens.js";
import { form } from "./form.js";
import { closeMap, mapScreen } from "./map/screen.js";
import { go, leave, swap } from "./navigation.js";
import { outbox } from "./outbox.js";
import { practice } from "./practice.js";
import { draftOfAssignment, notBegun } from "./second_screenings.js";
import { lookUpSurvey } from "./sent_surveys.js";
import { isMine, myDrafts, state } from "./state.js";
import { installAdvice, signInLink, storageAdvice } from "./status.js";
import { MEASURE } from "./steps/measuring.js";
import { sentSummary, waitingSummary } from "./summary.js";
import { versionsScreen } from "./versions.js";
import { chooseSchool, keepRosterCurrent, principalsSummary, visitScreen, visitedSchool } from "./visit/screens.js";
import { language, t } from "./words.js";

/** @import { Content, Draft, Survey } from "./types" */

const WEAK_SIGNAL_MS = 3000;
export const view = /** @type {HTMLElement} */ (document.getElementById("view"));
/** @type {Draft | null} One that has been opened but not yet changed, and so not yet stored. */
let untouched = null;
/** @type {string | null} The waiting revision that the screener has asked to change. */
let unlocked = null;
/** @type {string | undefined} */
let shownFor;

const loading = () => h("p", { class: "empty" }, "…");

/** @type {(draft: Draft, move?: typeof go, step?: string) => void} With no step named, it opens where it was left. */
function open(draft, move = go, step = undefined) {
  untouched = draft;
  move(step ? `#edit/${draft.key}/${step}` : `#edit/${draft.key}`);
}

/** @param {string} key */
function draftAt(key) {
  const draft = state.drafts.get(key) ?? (untouched?.key === key && !untouched.edits ? untouched : null);
  return draft && isMine(draft) ? draft : null;
}

/** @param {Survey} survey */
const sentScreen = (survey) => sentSummary(survey, (step) => open(draftFromSurvey(state.surveys.get(survey.id) ?? survey), swap, step));

/** @type {(id: string, step?: string) => Promise<void>} */
async function openSurvey(id, step) {
  const asked = location.hash;
  const draft = myDrafts().find((each) => each.surveyId === id);
  // A weak signal must not keep the screener from the copy that is already here.
  const patience = new Promise((resolve) => state.surveys.has(id) && setTimeout(resolve, WEAK_SIGNAL_MS));
  await (draft ?? Promise.race([lookUpSurvey(id), patience]));
  if (location.hash !== asked || !state.setup || state.retired) return;
  const survey = state.surveys.get(id);
  if (draft) open(draft, swap, step);
  else if (step === MEASURE && survey?.to_measure) open(draftFromSurvey(survey), swap, step);
  else if (survey) show(view, sentScreen(survey));
  else show(view, card(null, h("p", null, t("That survey is not on this device, and could not be fetched.")), h("a", { class: "button", href: "#" }, t("Your surveys"))));
}

function signedOutScreen() {
  if (state.connection === "unknown") return loading();
  const waiting = t("Other people's unsent surveys on this device: %(count)s. They are sent when their owner signs in.", { count: state.drafts.size });
  return card(null,
    h("h1", null, t("Sign in")),
    state.connection === "offline" && h("p", null, t("Open the app once with a network, and sign in. It then works without one.")),
    state.drafts.size > 0 && h("p", null, waiting),
    signInLink());
}

/** @type {(draft: Draft, step?: string) => Content} */
function draftScreen(draft, step) {
  if (draft.inspection) return inspectionForm(draft);
  if (draft.state !== "queued" || draft.revisionId === unlocked) return form(draft, step);
  return waitingSummary(draft, () => {
    unlocked = draft.revisionId;
    swap(`#edit/${draft.key}/${draft.step === MEASURE ? MEASURE : "place"}`);
  });
}

/** @returns {Content} */
function screen() {
  if (!state.setup) return signedOutScreen();
  const [route, id, step] = location.hash.slice(1).split("/");
  const draft = route === "edit" && draftAt(id);
  if (draft) return draftScreen(draft, step);
  unlocked = null;
  if (!route) return [installAdvice(), outbox(open), storageAdvice()];
  if (route === "practice") return practice();
  if (route === "schools") return chooseSchool();
  if (route === "inspect" && state.inspecting) return inspectionVisit(id, open);
  const contested = route === "versions" && state.surveys.get(id);
  if (contested && contested.versions?.length) return versionsScreen(contested);
  const school = visitedSchool(id);
  if (route === "map") return mapScreen(school);
  if (school) return route === "summary" ? principalsSummary(school) : visitScreen(school, open);
  const assignment = route === "again" && notBegun().find((each) => each.id === id);
  // The form is drawn once this screen has been.
  if (assignment) queueMicrotask(() => open(draftOfAssignment(assignment), swap));
  else if (route === "open") openSurvey(id, step);
  else leave();
  return loading();
}

export function draw() {
  if (state.retired) return;
  const focused = document.activeElement?.id;
  shownFor = state.setup?.person.id;
  document.documentElement.lang = state.setup?.languages[language] ? language : "en";
  document.body.classList.toggle("in-form", location.hash.startsWith("#edit"));
  closeMap();
  show(view, screen());
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}

/** After news from the server or the store. A form that is being filled in is left alone. */
export function keepCurrent() {
  const [route, key] = location.hash.slice(1).split("/");
  const [isBeingRead, survey] = [document.getElementById("change"), state.surveys.get(key)];
  if (shownFor !== state.setup?.person.id || (route === "edit" && !draftAt(key))) draw();
  else if (!route || route === "summary" || (route === "inspect" && key) || (route === "edit" && isBeingRead)) refresh(view, screen());
  else if (route === "open" && isBeingRead && survey) refresh(view, sentScreen(survey));
  else if (route === "school") keepRosterCurrent();
}
