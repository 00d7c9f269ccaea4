// @ts-check
// A visit to one school: its roster, and a summary for the principal.

import { h, show } from "../../js/dom.js";
import { rankOf } from "../assessment/standing.js";
import { button, card, field, input, refresh } from "../controls.js";
import { leave, swap } from "../navigation.js";
import { starters } from "../outbox.js";
import { explained } from "../questions/fields.js";
import { assessmentCard, briefAssessment } from "../result.js";
import { describe, forDraft, mySchools, schoolById, schoolSearch } from "../schools.js";
import { lookUpSchool } from "../sent_surveys.js";
import { state } from "../state.js";
import { thumbnail } from "../steps/photo_prompts.js";
import { whyWithdrawn } from "../summary.js";
import { sync } from "../sync.js";
import { label, t } from "../words.js";
import { COUNT, carrierAt, countAt, countIsStranded, doubtAbout, ministrysCount, readCount, sendCountWith, stateCount } from "./count.js";
import { progressAt, rosterOf } from "./roster.js";

/** @import { Content, Draft, Survey } from "../types" */
/** @import { Entry } from "./roster.js" */

let redrawRoster = () => {};
export const keepRosterCurrent = () => redrawRoster();

/** @param {string} id */
export const visitedSchool = (id) => schoolById(id) ?? mySchools().get(id);
const closeButton = () => button(t("Close"), () => leave(), { id: "home" });
/** @type {(draft: Draft) => Content} */
const nameOf = ({ values }) => [h("b", null, values.building_name || values.building_id), values.building_name && h("small", null, values.building_id)];

export const chooseSchool = () => [
  h("h1", null, t("Visit a school")),
  card(null, schoolSearch(({ id }) => swap(`#school/${id}`), progressAt),
    h("p", { class: "hint" }, t("If the school is not listed, start a building and add the school there."))),
  closeButton(),
];

/** @param {Entry} entry */
const rosterRow = ({ draft, href, standing, comment, assessment }) => h("li", null,
  h("a", { href }, h("span", { class: "thumbnail" }, draft.photos.length > 0 && thumbnail(draft, draft.photos[0])), h("span", null, nameOf(draft))),
  h("div", { class: "standing" }, standing),
  assessment && briefAssessment(assessment),
  comment && h("p", { class: "notice warning" }, `${t("Returned")}: ${comment}`));

/** @param {string} schoolId */
const withdrawnAt = (schoolId) => [...state.surveys.values()].filter(({ school_id: at, status }) => at === schoolId && status === "withdrawn")
  .map((survey) => h("p", { class: "hint" }, `${survey.building_name || survey.building_id} · ${label("status", "withdrawn")}: ${whyWithdrawn(survey)}`));

/** @type {(schoolId: string) => [HTMLElement, () => void]} The box, and how to bring it up to date. */
function countField(schoolId) {
  const [problem, stranded] = [h("div", { class: "problem", id: "count-problem" }), h("div", { id: "count-unsent" })];
  const doubted = h("div", { id: "count-doubt" });
  let before = countAt(schoolId);
  const onfocus = () => (before = countAt(schoolId));
  const box = input("building-count", "", typed, { inputmode: "numeric", maxlength: 3, onfocus, onchange: sync, "aria-describedby": problem.id });
  /** @type {(text: string, isVouched?: boolean) => void} */
  function typed(text, isVouched = false) {
    const { answer, problem: fault = "" } = readCount(text);
    const count = ministrysCount(schoolId);
    const doubt = !isVouched && answer !== before && doubtAbout(schoolId, answer ?? 0);
    const vouch = () => {
      typed(text, true);
      sync();
    };
    problem.textContent = answer && answer < count ? t("The ministry has %(count)s. Only a reviewer can lower that.", { count }) : fault;
    show(doubted, doubt && h("div", { class: "notice warning below" }, h("p", null, doubt), button(t("Yes, I have counted them"), vouch, { id: "count-right" })));
    // Otherwise the first digit of a doubted count would stand.
    if (answer) stateCount(schoolId, doubt ? before : answer);
    redrawRoster();
  }
  function update() {
    if (document.activeElement !== box && !problem.textContent && !doubted.textContent) box.value = countAt(schoolId) || "";
    const carrier = carrierAt(schoolId);
    const send = () => {
      sendCountWith(/** @type {Survey} */ (carrierAt(schoolId) ?? carrier)).then(sync);
      redrawRoster();
    };
    refresh(stranded, countIsStranded(schoolId) && carrier && h("p", { class: "below" },
      button(t("Send this number now"), send, { id: "send-count" }), h("small", null, t("Otherwise it goes with your next building here."))));
  }
  return [explained(COUNT, field(t("How many buildings does the school have?"), box, problem, doubted, stranded)), update];
}

/** @type {(school: import("../schools.js").Listed, open: (draft: Draft) => void) => Content} */
export function visitScreen(school, open) {
  const [progress, rows] = [h("span", { id: "progress" }), h("ul", { class: "outbox roster", id: "roster" })];
  const [count, updateCount] = countField(school.id);
  const withdrawn = h("div", { id: "withdrawn" });
  let shown = "";
  redrawRoster = () => {
    const entries = rosterOf(school.id);
    const now = JSON.stringify(entries.map(({ draft, ...rest }) => [rest, draft.values, draft.photos[0]]));
    progress.textContent = progressAt(school.id);
    updateCount();
    refresh(withdrawn, withdrawnAt(school.id));
    if (now !== shown) show(rows, entries.map(rosterRow));
    shown = now;
  };
  redrawRoster();
  if (schoolById(school.id)) lookUpSchool(school.id);
  return [
    h("h1", null, school.name, h("small", null, describe(school))),
    card(progress, count, rows, withdrawn),
    card(t("Start a building from"), starters(open, forDraft(school))),
    h("p", { class: "actions" }, closeButton(),
      h("a", { class: "button", id: "open-map", href: `#map/${school.id}` }, t("Map")),
      h("a", { class: "button primary", id: "summary", href: `#summary/${school.id}` }, t("Summary for the principal"))),
  ];
}

/** @param {import("../schools.js").Listed} school */
export function principalsSummary(school) {
  return [
    h("h1", null, school.name, h("small", null, progressAt(school.id))),
    h("p", { class: "notice" }, t("A screening result sets priorities. It is no certificate."), " ", t("A calculation or a reviewer may still change these answers.")),
    rosterOf(school.id).sort((a, b) => rankOf(a.assessment) - rankOf(b.assessment)).map(({ draft, assessment }) => h("div", { class: "summarised" },
      h("h2", null, nameOf(draft)),
      assessment ? assessmentCard(assessment) : card(null, draft.isSecond ? t("It was surveyed before, and the ministry has its answer.") : t("Not assessed yet.")))),
    h("p", { class: "actions" }, closeButton(), button(t("Print"), () => print())),
  ];
}
