// @ts-check
// An update can arrive just before the network goes, and find the setup that the older app kept.
// The service worker brings today's rules with each update for that case.

/** @import { Setup } from "./types" */

const SETUP_FORMAT = 6;

/**
 * Null if it cannot be used. The next sync then fetches a new one, and unsent work waits.
 * @param {Setup | undefined} stored
 * @returns {Promise<Setup | null>}
 */
export async function usableSetup(stored) {
  if (!stored || stored.format >= SETUP_FORMAT) return stored ?? null;
  const rules = await fetch("/field/rules.json").then((reply) => reply.json()).catch(() => null);
  if (!(rules?.format >= SETUP_FORMAT)) return null;
  const districts = stored.districts.map((district) => ({
    ...district,
    table_applies: district.table_applies ?? !district.p154_region,
    is_strong: district.is_strong ?? (Boolean(district.p154_region) || district.table_applies === false),
  }));
  return { ...stored, ...rules, districts };
}
