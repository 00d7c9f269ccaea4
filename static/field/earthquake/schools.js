// @ts-check
// The device's copy of the schools to inspect, with the photos from their screening.

import { Unreachable, ask } from "../server.js";
import { state } from "../state.js";
import { EARLIER_PHOTOS, saveSynced } from "../store.js";

/** @import { Draft, School, Tag } from "../types" */

const MOST_VISITED = 30;
/** About 60 MB, which leaves room for the photos that the inspector takes. */
const MOST_PHOTOS = 200;
/** @type {Set<string>} Schools that were opened without being assigned. */
const visited = new Set();
let isFetchingPhotos = false;

/** @param {string | undefined} id */
export const schoolToInspect = (id) => state.inspecting?.schools.find((school) => school.id === id);

/** @param {School} school The latest that reached it. */
export const earthquakeAt = ({ district }) => state.inspecting?.earthquakes.find(({ districts }) => districts.includes(district));

/** @type {(id: string) => boolean} True if it is new, and so worth asking for. */
export const noteVisit = (id) => !visited.has(id) && Boolean(visited.add(id));

async function keepPhotos() {
  const wanted = (state.inspecting?.schools ?? []).flatMap(({ buildings }) => buildings.filter(({ isDue }) => isDue))
    .flatMap(({ id, photos = [] }) => photos.map(({ sha256 }) => `/buildings/${id}/photos/${sha256}`)).slice(0, MOST_PHOTOS);
  const cache = await caches.open(EARLIER_PHOTOS);
  const kept = (await cache.keys()).map(({ url }) => new URL(url).pathname);
  await Promise.all(kept.filter((path) => !wanted.includes(path)).map((path) => cache.delete(path)));
  for (const path of wanted.filter((each) => !kept.includes(each))) {
    const reply = await fetch(path, { redirect: "error" });
    if (!state.inspecting) return;
    if (reply.headers.get("Content-Type")?.startsWith("image/")) await cache.put(path, reply);
  }
}

export async function refreshInspecting() {
  const others = (state.inspecting?.schools ?? []).filter(({ assigned }) => !assigned).map(({ id }) => id);
  const asked = [...new Set([...[...visited].reverse(), ...others])].slice(0, MOST_VISITED);
  const query = new URLSearchParams(asked.sort().map((id) => ["school", id]));
  const answer = await ask(`/field/inspections.json?${query}`, /** @type {any} */ ({ etag: state.inspecting?.etag }));
  if (answer) {
    if (!answer.earthquakes) throw new Unreachable();
    if (answer.person !== state.setup?.person.id || !(answer.earthquakes.length || state.inspecting)) return;
    state.inspecting = answer.earthquakes.length ? answer : null;
    await saveSynced("inspecting");
  }
  if (isFetchingPhotos) return;
  // Nothing waits for them, and the next sync fetches any that did not come.
  isFetchingPhotos = true;
  keepPhotos().catch(() => {}).finally(() => (isFetchingPhotos = false));
}

/** @type {(draft: Draft, receipt: { building: string, building_id: string, building_tag: Tag | null }) => void} The network may go before the list is fetched again. */
export function noteInspected({ school, inspection, values }, { building: id, building_id: code, building_tag: tag }) {
  if (!state.inspecting || !school) return;
  if (!schoolToInspect(school.id)) state.inspecting.schools.push({ ...school, buildings: [] });
  const buildings = schoolToInspect(school.id)?.buildings ?? [];
  const isDue = earthquakeAt(school)?.id !== inspection?.earthquake;
  const known = buildings.find((each) => each.id === id);
  if (known) Object.assign(known, { tag, taggedOn: tag === known.tag ? known.taggedOn : values.seen_inspected_on, isDue: known.isDue && isDue });
  else buildings.push({ id, code, name: values.seen_building_name ?? "", tag, isDue });
  delete state.inspecting.etag;
  saveSynced("inspecting");
}
