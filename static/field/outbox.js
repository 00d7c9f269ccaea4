// The home screen: start a building, and see where each survey stands.

import { h } from "../js/dom.js";
import { loadFromFile, saveToFile } from "./backup.js";
import { placeAt } from "./building_ids.js";
import { button, card, folded, redraw } from "./controls.js";
import { confirm, tell } from "./dialogs.js";
import { blankDraft, draftFromSurvey, draftLike, notEnteredDraft, typicalDraft } from "./draft.js";
import { earthquakeCard } from "./earthquake/screens.js";
import { finish } from "./editing.js";
import { locateButton } from "./map/whereabouts.js";
import { missing } from "./readiness.js";
import { rescueOffer } from "./rescue.js";
import { briefAssessment } from "./result.js";
import { commentOn } from "./returns.js";
import { deadline, howFar, mySchools, nearestFirst, nearestSchools } from "./schools.js";
import { notBegun, sentAgain } from "./second_screenings.js";
import { currentSurveys, myDrafts, myUnsent, state } from "./state.js";
import { MEASURE } from "./steps/measuring.js";
import { planChoices } from "./steps/type_plan.js";
import { removeDraft } from "./store.js";
import { byColleague, countedAssessment, inPlainWords, remarksOn, versionsLink } from "./summary.js";
import { sync, syncEverything } from "./sync.js";
import { progressAt } from "./visit/roster.js";
import { label, t } from "./words.js";

const MOST_SENT_SHOWN = 50;
const MOST_RECENT_SCHOOLS = 5;
const MOST_NEARBY_SCHOOLS = 3;
const MOST_SCHOOLS_UNFOLDED = 6;
const newestFirst = (when) => (a, b) => when(b) - when(a);
const sentAt = (survey) => survey.sentAt ?? Date.parse(survey.changed_at);

function lastBuilding() {
  const [draft] = myDrafts().filter(({ school, short }) => school && !short).sort(newestFirst(({ changedAt }) => changedAt));
  const [survey] = currentSurveys().filter(({ mine, row }) => mine && (!row.not_entered || row.front_walls || row.masonry)).sort(newestFirst((each) => each.sentAt ?? 0));
  return survey && (survey.sentAt ?? 0) > (draft?.changedAt ?? -1) ? draftFromSurvey(survey) : draft;
}

/** With a school, each building starts there. */
export function starters(open, school) {
  const last = lastBuilding();
  const start = (draft) => open(placeAt(draft, school ?? draft.school));
  const starter = (id, title, words, make) => button([title, h("small", null, words)], () => start(make()), { id });
  const usual = h("div", { class: "starters" },
    starter("start-typical", t("A typical building"), t("Two storeys with central windows"), typicalDraft),
    last && starter("start-like-last", t("Like the last one"), [last.values.building_name || last.values.building_id, last.school.name].filter(Boolean).join(" · "), () => draftLike(last)),
    starter("start-blank", t("A blank form"), t("For any other building"), blankDraft),
    starter("start-not-entered", t("Could not enter"), t("Say why, so that someone comes back"), notEnteredDraft));
  return [usual, planChoices(start)];
}

function schoolList() {
  const own = [...mySchools().values()].filter((school, place) => school.assigned || place < MOST_RECENT_SCHOOLS);
  const nearby = own.some(({ assigned }) => assigned) ? [] : nearestSchools(MOST_NEARBY_SCHOOLS);
  const links = nearestFirst([...new Map([...own, ...nearby].map((school) => [school.id, school])).values()]).map((school) =>
    h("a", { class: "button", href: `#school/${school.id}` }, school.name, h("small", null, [howFar(school), progressAt(school.id), deadline(school)].filter(Boolean).join(" · "))));
  const rest = links.splice(MOST_SCHOOLS_UNFOLDED);
  return [
    links.length > 0 && h("div", { class: "choices", id: "my-schools" }, links),
    rest.length > 0 && folded("more-schools", t("More schools: %(count)s", { count: rest.length }), h("div", { class: "choices" }, rest)),
    h("div", { class: "actions" },
      h("a", { class: "button primary", id: "visit", href: "#schools" }, t("Visit a school")),
      !state.here && locateButton(t("Nearest first")),
      h("a", { class: "button", id: "open-map", href: "#map" }, t("Map")),
      h("a", { class: "button", id: "practice", href: "#practice" }, t("Practice"))),
  ];
}

function standing(draft) {
  const sending = state.sending?.key === draft.key && state.sending;
  if (sending) return [t("Sending"), sending.photo && t("Photo %(photo)s of %(photos)s", sending)];
  if (draft.state === "draft" && commentOn(draft)) return [t("Returned"), commentOn(draft)];
  if (draft.state === "draft" && draft.reopened) return [t("Needs your attention"), t("You changed it after finishing. It is not sent until you finish it again.")];
  if (draft.state === "draft") return [t("Draft"), t("Not finished, so it will not be sent yet.")];
  if (draft.state === "refused") return [t("Needs your attention"), inPlainWords(draft.problem)];
  const reasons = { "signed-out": t("Sign in to send it."), offline: t("It will be sent when there is a network.") };
  return [t("Waiting to be sent"), reasons[state.connection] ?? draft.problem];
}

function row(href, kind, id, school, words, reason, ...more) {
  return h("li", { class: kind },
    h("a", { href }, h("b", null, id || t("New building")), h("small", null, school)),
    h("div", { class: "standing" }, h("b", null, words), reason && h("small", null, reason)),
    more);
}

const isReturned = (draft) => draft.state !== "queued" && Boolean(commentOn(draft));

function unsentRow(draft) {
  const discard = () => confirm(t("Delete this unsent survey?"), t("This cannot be undone."), t("Delete"), () => removeDraft(draft).then(redraw));
  const reopened = draft.state === "draft" && draft.reopened;
  const finishAgain = () => finish(draft).then(redraw).then(sync);
  return row(`#edit/${draft.key}`, reopened || isReturned(draft) ? "reopened" : draft.state, draft.values.building_id, [draft.values.building_name, draft.school?.name, draft.isSecond && t("Second screening"), draft.inspection && t("After an earthquake")].filter(Boolean).join(" · "), ...standing(draft),
    draft.state !== "draft" && commentOn(draft) && h("p", { class: "notice warning" }, `${t("Returned")}: ${commentOn(draft)}`),
    reopened && !draft.inspection && !commentOn(draft) && !missing(draft).length && button(t("Finish and send"), finishAgain, { class: "primary" }),
    !(draft.inspection && draft.state === "queued") && button(t("Delete"), discard, { class: "quiet" }));
}

function sentRow(survey) {
  const [assessment, comment] = [countedAssessment(survey), survey.status === "returned" && survey.review?.comment];
  return row(`#open/${survey.id}`, `sent ${survey.status}`, survey.building_id, [survey.building_name, survey.school, byColleague(survey)].filter(Boolean).join(" · "),
    `${t("Sent")} · ${label("status", survey.status)}`, remarksOn(survey).filter((words) => words !== comment).join(" · "),
    assessment && briefAssessment(assessment), comment && h("p", { class: "notice warning" }, `${t("Returned")}: ${comment}`), versionsLink(survey));
}

function visitRow(survey) {
  const assessment = countedAssessment(survey);
  const remark = survey.to_measure?.length ? t("Measurements to take: %(count)s", { count: survey.to_measure.length }) : "";
  return row(`#open/${survey.id}/${MEASURE}`, "sent", survey.building_id, [survey.building_name, survey.school].filter(Boolean).join(" · "),
    deadline({ dueOn: survey.visit_due_on }), remark, assessment && briefAssessment(assessment));
}

function assignmentRow({ id, building, building_id: code, building_name: name, school, school_id: schoolId, latitude, longitude, sentAt: sent }) {
  const place = [name, school].filter(Boolean).join(" · ");
  if (sent) return row(`#open/${building}`, "sent", code, place, `${t("Sent")} · ${t("Second screening")}`);
  return row(`#again/${id}`, "draft", code, place, t("Not started"), latitude !== null && howFar({ position: [latitude, longitude] }),
    h("a", { class: "button quiet", href: `#map/${schoolId}` }, t("Map")));
}

async function sendNow() {
  await Promise.all(myUnsent().filter((draft) => draft.state === "refused").map(finish));
  syncEverything();
}

export async function saveUnsent() {
  const unread = await saveToFile();
  if (unread) tell(t("Save to a file"), t("Photos that could not be read, and are not in the file: %(count)s.", { count: unread }));
}

// One input for good: the list is redrawn while the file chooser is open.
const fileInput = h("input", { type: "file", id: "load-file", hidden: true, onchange: load });
document.body.append(fileInput);

async function load() {
  const [file] = fileInput.files;
  if (!file) return;
  try {
    const { count, others } = await loadFromFile(file);
    const theirs = others ? t("Some are another person's, and wait for that person to sign in here.") : "";
    tell(t("Load from a file"), `${t("Surveys loaded: %(count)s.", { count })} ${theirs}`);
  } catch (error) {
    tell(t("Load from a file"), error.message);
  }
  fileInput.value = "";
  redraw();
  sync();
}

export function outbox(open) {
  const unsent = myUnsent().sort(newestFirst(({ changedAt }) => changedAt));
  const sent = [...state.surveys.values()]
    .filter((survey) => survey.mine && !unsent.some((draft) => draft.surveyId === survey.id))
    .sort(newestFirst(sentAt));
  const returned = sent.filter((survey) => survey.status === "returned" || (survey.status !== "withdrawn" && survey.open_revision_ids.length > 1));
  const wanted = [...unsent.filter(isReturned).map(unsentRow), ...returned.map(sentRow)];
  const visits = sent.filter((survey) => survey.visit_due_on && survey.status !== "withdrawn")
    .sort((a, b) => a.visit_due_on.localeCompare(b.visit_due_on) || a.school.localeCompare(b.school));
  const rest = sent.filter((survey) => !returned.includes(survey) && !visits.includes(survey));
  const isOwn = ({ sentAt: fromHere, author }) => fromHere || author === undefined || author?.id === state.setup.person.id;
  const [own, colleagues] = [rest.filter(isOwn), rest.filter((survey) => !isOwn(survey))].map((surveys) => surveys.slice(0, MOST_SENT_SHOWN));
  const others = state.drafts.size - unsent.length;
  const list = (id, rows) => h("ul", { class: "outbox", id }, rows);
  return [
    h("h1", null, t("Your surveys")),
    earthquakeCard(),
    wanted.length > 0 && card(t("Needs your attention"), list("returned", wanted)),
    visits.length > 0 && card(t("Evaluations assigned to you"), list("visits", visits.map(visitRow))),
    card(t("Your schools"), schoolList()),
    notBegun().length > 0 && card(t("To screen a second time"), list("again", notBegun().map(assignmentRow))),
    card(t("Start a building from"), starters(open)),
    card(t("Not yet sent"),
      unsent.length ? list("unsent", unsent.filter((draft) => !isReturned(draft)).map(unsentRow)) : h("p", { class: "hint", id: "all-sent" }, t("Nothing is waiting on this device.")),
      others > 0 && h("p", { class: "notice" }, t("Other people's unsent surveys on this device: %(count)s. They are sent when their owner signs in.", { count: others })),
      rescueOffer(),
      h("div", { class: "actions" },
        button(t("Send and refresh"), sendNow, { id: "send-now" }),
        unsent.length > 0 && button(t("Save to a file"), saveUnsent, { id: "save-file" }),
        button(t("Load from a file"), () => fileInput.click(), { id: "choose-file" }))),
    own.length + sentAgain().length > 0 && card(t("Sent"), list("sent", [...own.map(sentRow), ...sentAgain().map(assignmentRow)])),
    colleagues.length > 0 && card(t("Sent by others, at your schools"), list("colleagues", colleagues.map(sentRow))),
  ];
}
