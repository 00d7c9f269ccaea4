// @ts-check
// After an earthquake: the schools to inspect, and the buildings of each.

import { badge, h, icon } from "../../js/dom.js";
import { idKey } from "../building_ids.js";
import { button, card, folded } from "../controls.js";
import { leave, swap } from "../navigation.js";
import { howFar, schoolById, schoolSearch } from "../schools.js";
import { state } from "../state.js";
import { sync } from "../sync.js";
import { t } from "../words.js";
import { buildingOf, draftOfInspection, tagBadge, tagOf, unsentInspectionsAt, worstTag } from "./inspection.js";
import { earthquakeAt, noteVisit, schoolToInspect } from "./schools.js";

/** @import { BuildingToInspect, Content, Draft, SchoolToInspect } from "../types" */
/** @typedef {{ building?: BuildingToInspect, unsent: Draft[], isDue: boolean }} Entry */

const MOST_UNFOLDED = 6;
const closeButton = () => button(t("Close"), () => leave(), { id: "home" });

/** @type {(school: SchoolToInspect) => Entry[]} The server's buildings with this device's unsent work, and then those that only it knows. */
function entriesAt(school) {
  const unsent = unsentInspectionsAt(school.id).sort((a, b) => b.changedAt - a.changedAt);
  const isDone = (/** @type {Draft} */ draft) => draft.state === "queued" && draft.inspection?.earthquake === earthquakeAt(school)?.id;
  const listed = school.buildings.map((building) => {
    const own = unsent.filter((draft) => buildingOf(draft) === building);
    return { building, unsent: own, isDue: building.isDue && !own.some(isDone) };
  });
  const others = unsent.filter((draft) => !buildingOf(draft));
  const keyOf = (/** @type {Draft} */ draft) => idKey(draft.values.building_id) || draft.key;
  const unlisted = [...new Set(others.map(keyOf))].map((key) => others.filter((draft) => keyOf(draft) === key));
  return [...listed, ...unlisted.map((own) => ({ unsent: own, isDue: !own.some(isDone) }))];
}

/** @type {(school: SchoolToInspect) => string} */
function progressAt(school) {
  const entries = entriesAt(school).filter(({ building }) => !building?.isWithdrawn);
  const counts = unsentInspectionsAt(school.id).map(({ values }) => Number(values.seen_school_buildings) || 0);
  const expected = Math.max(school.expected ?? 0, ...counts);
  const left = entries.filter(({ isDue }) => isDue).length + (school.isShaken === false ? 0 : Math.max(expected - entries.length, 0));
  if (left) return `${t("Buildings still to inspect")}: ${left}`;
  if (school.isShaken === false) return t("Not strongly shaken");
  return expected ? t("Every building is inspected.") : t("Nobody has counted its buildings.");
}

/** For the home screen. */
export function earthquakeCard() {
  if (!state.inspecting) return null;
  const links = state.inspecting.schools.map((school) => h("a", { class: "button", href: `#inspect/${school.id}` }, school.name,
    h("small", null, [howFar(schoolById(school.id) ?? school), progressAt(school)].filter(Boolean).join(" · "))));
  const rest = links.splice(MOST_UNFOLDED);
  return card(`${t("After an earthquake")}: ${state.inspecting.earthquakes[0].name}`,
    h("div", { class: "choices", id: "to-inspect" }, links),
    rest.length > 0 && folded("more-to-inspect", t("More schools: %(count)s", { count: rest.length }), h("div", { class: "choices" }, rest)),
    h("a", { class: links.length ? "button" : "button primary", id: "inspect-other", href: "#inspect" }, t("Inspect another school")));
}

/** @type {(entry: Entry) => Content} A warning shows at once, and Inspected only when nothing speaks against it. */
function standingOf({ building, unsent, isDue }) {
  const tag = worstTag([building?.tag, ...unsent.map(tagOf)]);
  if (tag && tag !== "inspected") return [tagBadge(tag), isDue && h("small", null, t("Still to inspect"))];
  if (building?.isBarred) return badge("needs_engineer", t("Not to be used, for another reason"));
  if (isDue) return h("span", { class: "badge" }, icon("evaluate"), t("Still to inspect"));
  return tag ? tagBadge(tag) : h("small", null, t("Not strongly shaken"));
}

/** @type {(schoolId: string | undefined, open: (draft: Draft) => void) => Content} With no school, a search for one. */
export function inspectionVisit(schoolId, open) {
  const registered = schoolById(schoolId);
  /** @type {SchoolToInspect | undefined} */
  const school = schoolToInspect(schoolId) ?? (registered && { ...registered, buildings: [] });
  if (!school) return [h("h1", null, t("Inspect another school")), card(null, schoolSearch(({ id }) => swap(`#inspect/${id}`))), closeButton()];
  const earthquake = earthquakeAt(school);
  if (!earthquake) return [h("h1", null, school.name), card(null, t("No earthquake has been declared in this district.")), closeButton()];
  if (!school.assigned && noteVisit(school.id)) sync();
  const states = { draft: t("Draft"), queued: t("Waiting to be sent"), refused: t("Needs your attention") };
  const begin = (/** @type {Partial<BuildingToInspect> | undefined} */ building) => open(draftOfInspection(earthquake.id, school, building));
  /** @param {Entry} entry */
  function row(entry) {
    const { building, unsent: [draft] } = entry;
    const [code, name] = building ? [building.code, building.name] : [draft.values.building_id, draft.values.seen_building_name];
    // One that is finished, or from before an aftershock, stays as it is, and the building is inspected afresh.
    const resume = draft && draft.state !== "queued" && (!building || draft.inspection?.earthquake === earthquake?.id);
    return button([
      h("span", null, h("b", null, name || code || t("New building")), name && h("small", null, code)),
      h("span", null, standingOf(entry), draft && h("small", null, states[draft.state])),
    ], () => (resume ? open(draft) : begin(building ?? { code, name })), { "data-draft": draft?.key, "data-earthquake": earthquake?.id });
  }
  const hasPlacards = state.connection === "online" && school.buildings.some(({ tag }) => tag);
  return [
    h("h1", null, school.name, h("small", null, earthquake.name)),
    card(progressAt(school),
      !schoolToInspect(schoolId) && h("p", { class: "notice" }, t("Its buildings are not on this device. Add each one by the ID that it was screened under.")),
      h("div", { class: "choices to-inspect", id: "buildings" }, entriesAt(school).map(row)),
      button(t("A building that is not listed"), () => begin(undefined), { id: "unlisted" })),
    h("p", { class: "actions" }, closeButton(),
      hasPlacards && h("a", { class: "button", id: "placards", href: `/earthquakes/${earthquake.id}/schools/${school.id}/placards.pdf` }, t("Placards (PDF)"))),
  ];
}
