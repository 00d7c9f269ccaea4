// The map of buildings. The server clusters them for the part that is in view.

import { badge, h } from "./dom.js";

const CLOSEST_ZOOM = 16;
const LISTED_UP_TO = 8;
const box = document.getElementById("map");
const problem = document.getElementById("map-problem");
const setup = JSON.parse(document.getElementById("map-setup").textContent);

const map = L.map(box, { minZoom: 2, maxZoom: CLOSEST_ZOOM, zoomSnap: 0.5, zoomControl: false });
map.attributionControl.setPrefix("Leaflet");
L.control.zoom({ zoomInTitle: setup.words.in, zoomOutTitle: setup.words.out }).addTo(map);
if (setup.tiles) {
  const attribution = h("span", null, setup.credit).outerHTML;
  L.tileLayer(setup.tiles, { attribution, referrerPolicy: "origin" }).addTo(map);
}
const districts = L.featureGroup(
  setup.districts.map(({ rings, colour, title }) =>
    L.polygon(
      rings.map((ring) => [ring.map(([east, north]) => [north, east])]),
      { color: "#5c6975", weight: 1, fillColor: colour, fillOpacity: setup.tiles ? 0.45 : 0.9 },
    ).bindTooltip(h("span", null, title), { sticky: true }),
  ),
).addTo(map);
for (const { name, centre: [east, north] } of setup.districts) {
  const icon = L.divIcon({ html: h("span", null, name), className: "district-name", iconSize: [140, 16], iconAnchor: [70, -12] });
  L.marker([north, east], { icon, interactive: false, keyboard: false, zIndexOffset: -1000 }).addTo(map);
}
const markers = L.layerGroup().addTo(map);

async function ask(view, signal) {
  const query = new URLSearchParams(location.search);
  for (const [name, value] of Object.entries(view)) query.set(name, value);
  const reply = await fetch(`${box.dataset.source}?${query}`, { signal });
  if (!reply.ok) throw new Error(`HTTP ${reply.status}`);
  problem.hidden = true;
  return reply.json();
}

function report(error) {
  if (error.name !== "AbortError") Object.assign(problem, { textContent: setup.words.failed, hidden: false });
}

async function open(cluster) {
  const { west, south, east, north } = cluster;
  if (cluster.count > LISTED_UP_TO && map.getZoom() < CLOSEST_ZOOM) {
    map.fitBounds([[south, west], [north, east]], { padding: [40, 40] });
    return;
  }
  const { buildings } = await ask({ west, south, east, north });
  const rows = buildings.map((each) =>
    h("p", null,
      h("a", { href: each.url }, each.code),
      h("small", null, `${each.school} · ${each.status}`),
      badge(each.assessment, each.assessmentLabel),
      h("small", null, `${each.reason} ${each.nextStep}`)));
  const content = h("div", { class: "popup" }, h("p", null, cluster.title), rows);
  L.popup({ maxHeight: 300, minWidth: 260 }).setLatLng([cluster.lat, cluster.lon]).setContent(content).openOn(map);
}

function marker(cluster) {
  const kind = ["not_safe", "needs_engineer", "repair", "await_calculation"].find((each) => cluster[each]) ?? "safe";
  const gravest = cluster[kind] ?? cluster.count;
  const words = gravest === cluster.count ? `${gravest}` : `${gravest} / ${cluster.count}`;
  const icon = L.divIcon({ html: badge(kind, words), className: "cluster", iconSize: [48, 48] });
  const press = () => open(cluster).catch(report);
  return L.marker([cluster.lat, cluster.lon], { icon, title: cluster.title, zIndexOffset: cluster.not_safe ? 500 : 0 })
    .on("click", press)
    .on("keypress", ({ originalEvent }) => originalEvent.key === "Enter" && press());
}

let loading;
async function refresh() {
  loading?.abort();
  loading = new AbortController();
  const view = map.getBounds().pad(0.1);
  const { clusters } = await ask({
    west: view.getWest(),
    east: view.getEast(),
    south: Math.max(view.getSouth(), -90),
    north: Math.min(view.getNorth(), 90),
    zoom: map.getZoom(),
  }, loading.signal);
  markers.clearLayers();
  clusters.forEach((cluster) => marker(cluster).addTo(markers));
}

map.on("moveend", () => refresh().catch(report));
const outlined = setup.districts.length > 0;
if (setup.extent && (setup.zoomToExtent || !outlined)) map.fitBounds(setup.extent, { maxZoom: 11, padding: [40, 40] });
else map.fitBounds(outlined ? districts.getBounds() : setup.country);
