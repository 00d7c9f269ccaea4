// @ts-check
// The shaking that a tablet assesses with. It is never milder than the server's.

import { setup } from "../state.js";

/** @import { District, Site } from "../types" */

/**
 * A tablet holds no hazard map, so it takes the most that the map gives in the district.
 * @param {District | undefined} district
 * @param {string | null | false} zone Null if it is unknown, and false where there are no zones.
 * @param {{ soil?: string, p154_region?: string }} answers
 * @param {number | null | undefined} storedPgaG The server's, which stands in where the tablet knows none.
 * @returns {Site}
 */
export function siteOf(district, zone, { soil = "", p154_region: stated = "" }, storedPgaG) {
  const { masonry: { shaking }, assessment: rules, labels } = setup();
  const order = Object.keys(labels.p154_region);
  const onMap = (/** @type {number} */ pgaG) => ({ shape: shaking[`map ${soil}`], pgaG });
  const statedG = rules.least_pga_g[stated] ?? 0;
  const isStrong = Boolean(district?.is_strong) || [stated, zone !== false && rules.p154_regions[zone ?? ""]].some(
    (region) => region && rules.strong_regions.includes(region));
  if (zone === false) {
    const knownG = district?.mapped_pga_g || storedPgaG;
    const found = knownG ? onMap(Math.max(knownG, statedG)) : { shape: shaking[`none ${soil}`], pgaG: null };
    return { ...found, isStrong, isStronger: Boolean(knownG) && statedG > (knownG ?? 0) };
  }
  // Than any zone has, so that a higher zone can never clear it.
  const isStronger = Object.values(rules.p154_regions).every((each) => order.indexOf(stated) > order.indexOf(each));
  const zoned = shaking[`${zone ?? ""} ${soil}`];
  const mappedG = Math.max(district?.mapped_pga_g ?? 0, isStronger ? statedG : 0);
  return { ...mappedG > zoned.pga_g ? onMap(mappedG) : { shape: zoned, pgaG: zoned.pga_g }, isStrong, isStronger };
}
