// @ts-check
// A map that needs no network: district outlines, schools, and the buildings that this device knows.

import { h, icon } from "../../js/dom.js";
import { button } from "../controls.js";
import { leave } from "../navigation.js";
import { briefAssessment, styleOf } from "../result.js";
import { allSchools, describe, howFar, positionOf } from "../schools.js";
import { currentSurveys, myDrafts, setup, state } from "../state.js";
import { progressAt, rosterOf } from "../visit/roster.js";
import { districtName, label, t } from "../words.js";
import { locateButton } from "./whereabouts.js";

/** @import { Content, Position } from "../types" */
/** @import { Listed } from "../schools.js" */
/** @import { Entry } from "../visit/roster.js" */

const CLOSEST_ZOOM = 20;
/** Further out, a school's buildings would lie on top of each other. */
const BUILDINGS_FROM_ZOOM = 15;
const SCHOOL_ZOOM = 18;
const MOST_NAMES_IN_VIEW = 25;
const FINGER_PX = 14;
const NAMES_UNDER_MARKS = 500;
const ACCENT = "#0b4f8a";

/** @type {any} Leaflet, which loads when a map is first opened. */
let L;
/** @type {any} */
let map;

/** @type {(tag: string, attributes: object) => Promise<unknown>} */
const loaded = (tag, attributes) => new Promise((onload, onerror) => document.head.prepend(h(tag, { ...attributes, onload, onerror })));

async function loadLeaflet() {
  if (L) return;
  await Promise.all([loaded("link", { rel: "stylesheet", href: "/static/leaflet/leaflet.css" }), loaded("script", { src: "/static/leaflet/leaflet.js" })]);
  L = Reflect.get(window, "L");
}

export function closeMap() {
  map?.off("moveend").remove(); // a resize may still be due to report
  map = null;
}

/** @type {(href: string, title: string, ...more: Content[]) => HTMLElement} */
const popup = (href, title, ...more) => h("div", null, h("a", { class: "button", href }, title), more);

const districtShapes = () => setup().districts.flatMap((district) => (district.outline?.length ? [L.polygon(
  district.outline.map((ring) => [ring.map(([east, north]) => [north, east])]),
  { color: "#74818d", weight: 1, fillColor: "#fff", fillOpacity: 1, interactive: false },
).bindTooltip(h("span", null, districtName(district)), { permanent: true, direction: "center", className: "map-name district" })] : []));

/** @type {(school: Listed, position: Position, started: boolean) => unknown} */
const schoolDot = (school, position, started) =>
  L.circleMarker(position, { radius: 7, color: ACCENT, weight: 2, fillColor: started ? ACCENT : "#fff", fillOpacity: 1 })
    .bindPopup(() => popup(`#school/${school.id}`, school.name, [describe(school), howFar(school), progressAt(school.id)].map((words) => h("small", null, words))));

/** @type {(entry: Entry, position: Position) => unknown} */
function buildingMark({ draft: { values }, href, standing, assessment }, position) {
  const name = values.building_name || values.building_id;
  const style = assessment ? styleOf(assessment.action) : "";
  const html = h("span", { class: `badge ${style}` }, style && icon(style), name);
  return L.marker(position, { icon: L.divIcon({ html, className: "building-mark", iconSize: [48, 48] }), title: name, zIndexOffset: style === "not_safe" ? 500 : 0 })
    .bindPopup(() => popup(href, name, h("small", null, standing), assessment && briefAssessment(assessment)));
}

/** @type {(schoolId: string) => [Entry, Position][]} */
const placedBuildings = (schoolId) => rosterOf(schoolId).flatMap((entry) => {
  const position = positionOf(entry.draft);
  return position ? [[entry, position]] : [];
});

/** Where two names would overprint, the first stays, and a school's comes before a district's. */
function hideCrowdedNames() {
  /** @type {HTMLElement[]} */
  const names = [".map-name:not(.district)", ".map-name.district"].flatMap((kind) => [...map.getContainer().querySelectorAll(kind)]);
  /** @type {DOMRect[]} */
  const taken = [];
  for (const name of names) {
    const own = name.getBoundingClientRect();
    const crowded = taken.some((other) => own.left < other.right && other.left < own.right && own.top < other.bottom && other.top < own.bottom);
    name.style.visibility = crowded ? "hidden" : "";
    if (!crowded) taken.push(own);
  }
}

/** @type {(schools: Listed[]) => void} */
function addSchools(schools) {
  const withWork = new Set([...myDrafts().map(({ school }) => school?.id), ...currentSurveys().map((survey) => survey.school_id)]);
  for (const school of schools) {
    if (school.position) map.addLayer(schoolDot(school, school.position, withWork.has(school.id) || Boolean(school.surveyed)));
  }
  const marks = L.layerGroup(schools.filter(({ id }) => withWork.has(id))
    .flatMap(({ id }) => placedBuildings(id)).map(([entry, position]) => buildingMark(entry, position)));
  const names = L.layerGroup().addTo(map);
  function showWhatFits() {
    if (map.getZoom() >= BUILDINGS_FROM_ZOOM) marks.addTo(map);
    else marks.remove();
    const view = map.getBounds();
    const inView = schools.filter(({ position }) => position && view.contains(position));
    names.clearLayers();
    for (const { name, position } of inView.length > MOST_NAMES_IN_VIEW ? [] : inView) {
      names.addLayer(L.tooltip(position, { permanent: true, direction: "bottom", className: "map-name" }).setContent(h("span", null, name)));
    }
    hideCrowdedNames();
  }
  map.on("moveend", showWhatFits);
  showWhatFits();
}

/** @type {(box: HTMLElement, schools: Listed[], visited?: Listed) => void} */
function drawMap(box, schools, visited) {
  // A zoom that is still moving when its map is closed would throw.
  map = L.map(box, { maxZoom: CLOSEST_ZOOM, zoomSnap: 0.5, zoomControl: false, zoomAnimation: false, renderer: L.canvas({ tolerance: FINGER_PX }) });
  map.attributionControl.setPrefix("Leaflet");
  L.control.zoom({ zoomInTitle: t("Zoom in"), zoomOutTitle: t("Zoom out") }).addTo(map);
  L.control.scale({ imperial: false }).addTo(map);
  map.getPane("tooltipPane").style.zIndex = NAMES_UNDER_MARKS;
  const districts = L.featureGroup(districtShapes());
  const buildings = visited ? placedBuildings(visited.id).map(([, position]) => position) : [];
  const focus = schools.filter(({ id }) => id === visited?.id).flatMap(({ position }) => (position ? [position] : []));
  const around = [[...buildings, ...focus], schools.flatMap(({ position }) => (position ? [position] : []))];
  if (around[0].length) map.fitBounds(around[0], { padding: [80, 60], maxZoom: SCHOOL_ZOOM + 1 });
  else if (around[1].length) map.fitBounds(around[1], { padding: [60, 40], maxZoom: BUILDINGS_FROM_ZOOM - 3 });
  else if (districts.getBounds().isValid()) map.fitBounds(districts.getBounds());
  else map.fitWorld();
  // Only now: a canvas needs a view to draw in.
  districts.addTo(map);
  addSchools(schools);
}

/** @param {Listed} [visited] */
export function mapScreen(visited) {
  const schools = allSchools();
  const unplaced = schools.filter(({ position }) => !position).length;
  const box = h("div", { id: "map", role: "region", "aria-label": t("Map") });
  /** @type {any} */
  let you;
  function markHere() {
    you?.remove();
    you = state.here && L.marker(state.here, { icon: L.divIcon({ className: "dot here", iconSize: [40, 40] }), interactive: false, keyboard: false, zIndexOffset: -1000 }).addTo(map);
  }
  function goHere() {
    if (!map) return;
    markHere();
    map.setView(state.here, Math.max(map.getZoom(), BUILDINGS_FROM_ZOOM - 2), { animate: false });
  }
  loadLeaflet().then(() => {
    if (!box.isConnected) return;
    drawMap(box, schools, visited);
    markHere();
  }, () => box.append(h("p", { class: "empty" }, t("Open the app once with a network, and sign in. It then works without one."))));
  const key = (/** @type {string} */ kind, /** @type {string} */ words) => h("li", null, h("span", { class: `dot ${kind}` }), words);
  return [
    h("h1", null, t("Map"), visited && h("small", null, visited.name)),
    box,
    h("ul", { class: "map-key" }, key("", t("Not started")), key("started", t("Under way or done")), key("here", t("You are here")),
      Object.entries(setup().assessment.styles).map(([action, style]) => h("li", null, h("span", { class: `badge ${style}` }, icon(style)), label("action", action)))),
    unplaced > 0 && h("p", { class: "hint", id: "unplaced" }, t("Schools with no position yet: %(count)s. A GPS fix at any building puts its school on the map.", { count: unplaced })),
    h("p", { class: "actions" }, button(t("Close"), () => leave(), { id: "home" }), locateButton(t("Where am I?"), goHere)),
  ];
}
