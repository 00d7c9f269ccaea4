// The shapes that the app shares with the server and with the device's store.

import type { MasonryRules, Result, Shape, WallsFound } from "./masonry/types";

export type Answer = "not_safe" | "needs_engineer" | "safe";
export type Action = "act_first" | "evaluate" | "repair" | "await_calculation" | "maintain";
export type Side = "front" | "rear";
export type Position = [latitude: number, longitude: number];
export type Content = Node | string | number | false | null | undefined | Content[];

export interface Question {
  name: string;
  label: string;
  kind: "text" | "paragraphs" | "number" | "numbers" | "angle" | "date" | "yes_no" | "choice" | "several";
  example: string;
  section: string;
  help: string;
  /** An address, or nothing. */
  picture: string;
  /** It is asked only while each of these questions has one of these answers. */
  shown_when: Record<string, string[]>;
  /** What no answer stands for. */
  blank: string;
  /** The same for every building of a school. */
  of_site: boolean;
  /** "Like the last one" copies it. */
  repeats: boolean;
  /** An answer that cannot be read leaves the assessment alone. */
  harmless: boolean;
  choices: string[];
  /** The choices that a screener is shown. */
  offered: string[];
  /** A list whose "none seen" is stored apart from "not asked". */
  checklist: boolean;
  unit: string;
  whole: boolean;
  /** The range of a number, or of a text's length. */
  least: number;
  most: number;
  /** For several numbers: what stands between them, and the fewest and most that there may be. */
  joiner: string;
  counts: [number, number];
  /** One number for every storey, or one for each. */
  by_storey: boolean;
}

export type Value = string | number | boolean | string[] | number[];

export interface District {
  code: string;
  names: Record<string, string>;
  zone: string;
  presumed_zone: string;
  p154_region: string;
  /** False also where a hazard map gives more than the table was made for. It can then only fail a building. */
  table_applies: boolean;
  /** The strongest that a hazard map gives anywhere in it. */
  mapped_zone?: string;
  mapped_pga_g?: number;
  /** Some part of it is in a strong region of FEMA P-154. */
  is_strong: boolean;
  own: boolean;
  /** Rings of longitude and latitude. */
  outline?: number[][][];
}

export interface Rules {
  /** By reason, the worst first. */
  actions: Record<string, Action>;
  styles: Record<Action, string>;
  /** Reasons that a method reached, and those that say what a visitor would see. */
  conclusions: string[];
  weaknesses: string[];
  /** Reasons for which it could fall with no earthquake. */
  dangers: string[];
  /** Reasons that a second visit can clear. */
  a_screener_settles: string[];
  /** A chance that scores this or less is not safe. */
  limit_tenths: number;
  least_when_not_safe: number;
  /** The reasons that raise a chance to the limit, each with the source that it then has. */
  raised_by: Record<string, string>;
  calibration: Record<string, number>;
  tall_from_storeys: Record<"frame" | "masonry", number>;
  /** By structure, then by storeys. The last holds for any more. */
  class_medians_g: Record<string, number[]>;
  /** By a standard frame's key, on each of `standard_soils`. */
  standard_capacities_g: Record<string, number[]>;
  standard_soils: string[];
  /** Where each region of FEMA P-154 begins. */
  least_pga_g: Record<string, number>;
  strong_regions: string[];
  seismic_code_year: number | null;
  /** The repair that each falling hazard stands for, where its calculation decides. */
  calculated_hazards: Record<string, string>;
  /** For a frame, the heaviest first. */
  roof_words: [string, string][];
  usual_bar_mm: Record<"two_rows" | "more_rows" | "light_roof", number>;
  full_height: string[];
  /** By zone; "" is an unknown one. */
  p154_regions: Record<string, string>;
  /** Questions that no calculation reads. */
  beside_the_calculation: string[];
  structural_defects: string[];
  grave_additions: string[];
  soft_soils: string[];
  grave_modifiers: string[];
  /** The most that the server can calculate. */
  most_frame_storeys: number;
  part_height: string[];
  /** What a building must state as its type plan does, what it may not contradict, and what it then takes from it. */
  type_plans: Record<"layout" | "visible" | "inherited", string[]> & { size_tolerance: number };
  frame: Record<
    | "least_column_mm" | "most_storey_m" | "most_bay_m" | "most_span_m" | "most_storeys" | "assumed_beam_mm"
    | "least_concrete_mpa" | "least_bar_mm" | "links_too_far_mm" | "least_lap_diameters" | "most_infill_slenderness"
    | "assumed_bay_m" | "assumed_column_mm" | "assumed_bays" | "usual_room_bays" | "captive_opening_share",
    number
  >;
}

export interface TypePlan {
  code: string;
  name: string;
  /** An address, or nothing. */
  picture: string;
  answers: Survey["row"];
  /** Who found it not safe, and when. */
  not_safe: Record<string, string> | null;
}

export interface Setup {
  format: number;
  etag?: string;
  person: { id: string; name: string };
  /** For a reviewer, the IDs of accounts that are switched off. */
  departed?: string[];
  demo: boolean;
  time_zone: string;
  cut_off_tenths: number;
  /** A position further than this from its district is doubted. */
  far_km: number;
  most_photos: number;
  most_caption: number;
  districts: District[];
  type_plans?: TypePlan[];
  questions: Question[];
  /** Those of an inspection after an earthquake. Each name begins with `seen_`. */
  damage_questions: Question[];
  assessment: Rules;
  masonry: MasonryRules;
  labels: Record<string, Record<string, string>>;
  p154: { types_of: Record<string, string[]>; exclusive_modifiers: string[][] };
  examples: Record<string, string[][]>;
  pictures: Record<string, Record<"bay" | "storey", string>>;
  /** The letters of other scripts, by their sound. */
  consonants: Record<string, string>;
  languages: Record<string, string>;
}

export interface Reason {
  code: string;
  text: string;
}

export interface Chance {
  probability: number;
  source: string;
  provisional?: boolean;
}

export interface Evidence {
  findings: Reason[];
  /** The method can vouch for this building. */
  covers?: boolean;
  whyNotCovered?: string;
  /** The method has yet to calculate the building, and nothing is safe before it has. */
  awaited?: boolean;
  unchecked?: string[];
}

export interface Curve {
  medianG: number;
  /** Null for a curve of the building's class. */
  capacityG: number | null;
}

export interface Site {
  shape: Shape;
  /** Null where no shaking is known. */
  pgaG: number | null;
  /** It is in a strong region of FEMA P-154. */
  isStrong: boolean;
  /** The survey states stronger shaking than the zones or the map have. */
  isStronger: boolean;
}

/** What the server last calculated of a frame. */
export interface Calculated {
  curve: Curve | null;
  pgaG: number | null;
  failed: boolean;
  outOfDate: boolean;
}

/** A building's curve, with what its method found. */
export interface Rated {
  curve: Curve;
  pgaG: number | null;
  evidence: Evidence;
  masonry?: Result;
}

export interface Assessment {
  action: Action;
  repairs: Reason[];
  reasons: Reason[];
  unchecked: string[];
  chance: Chance | null;
  occupancy?: string;
  works?: string | null;
}

/** A survey as the API gives it. One that the first release kept has no assessment, and the second's no action. */
export interface Survey {
  id: string;
  building_id: string;
  building_name: string;
  school: string;
  school_id: string;
  census_no: string | null;
  district_code: string;
  revision_id: string;
  open_revision_ids: string[];
  row: Record<string, string | number>;
  photos: Omit<Photo, "onDevice">[];
  sketch: number[][];
  status: string;
  review: { comment: string } | null;
  doubts: string[];
  warnings: string[];
  changed_at: string;
  /** At its school, as the server had it at `seenAt`. */
  buildings_expected?: number | null;
  seenAt?: number;
  latitude: number | null;
  longitude: number | null;
  verdict: string;
  assessment?: Answer;
  action?: Action;
  occupancy?: string;
  works?: string | null;
  repairs?: Reason[];
  assessment_reasons: Reason[];
  unchecked: string[];
  collapse_probability: number | null;
  collapse_probability_from: string | null;
  result: { calculation_out_of_date?: boolean; calculation_due?: boolean; calculation_status?: string | null;
    capacity_pga_g?: number | null; collapse_median_g?: number; pga_g?: number | null;
    follow_up?: { screening_reasons: Assessment["reasons"]; second_opinion?: { dangerous: boolean } } };
  stored_photos: string[];
  merged_into?: string | null;
  author?: Setup["person"] | null;
  was_approved?: boolean;
  /** Its sentences in each language, in the same order. */
  wordings?: Record<string, string[]>;
  /** Those that compete, if any do. */
  versions?: (Pick<Survey, "author" | "school_id" | "district_code" | "row" | "photos" | "sketch"> & { revision: number })[];
  /** For an engineer, the questions that could change its answer. */
  to_measure?: string[] | null;
  /** Set if the worklist has given it to this engineer. */
  visit_due_on?: string | null;
  mine?: boolean;
  sentAt?: number;
}

export interface School {
  id: string;
  name: string;
  censusNo: string;
  district: string;
  isNew?: boolean;
}

export interface Photo {
  sha256: string;
  kind: string;
  /** The one that it shows. */
  defect?: string;
  caption?: string;
  onDevice: boolean;
  problem?: string;
}

export type Tag = "unsafe" | "restricted" | "inspected";

export interface BuildingToInspect {
  id: string;
  code: string;
  name: string;
  /** The worst since an engineer last lifted one. */
  tag: Tag | null;
  taggedOn?: string | null;
  /** The IDs under which it has been inspected, as `idKey` gives them. */
  inspectedAs?: string[];
  isWithdrawn?: boolean;
  /** Nobody has inspected it since it was last shaken strongly. */
  isDue: boolean;
  /** It is vacated, under works, dangerous or withdrawn, whatever its tag. */
  isBarred?: boolean;
  /** From its screening, by language. */
  weakPoints?: Record<string, string[]>;
  photos?: Omit<Photo, "onDevice">[];
}

export interface SchoolToInspect extends School {
  assigned?: boolean;
  /** How many buildings it has, if anyone has counted. */
  expected?: number | null;
  isShaken?: boolean;
  buildings: BuildingToInspect[];
}

export interface Inspecting {
  etag?: string;
  /** Those that still ask for inspections, the latest first. */
  earthquakes: { id: string; name: string; districts: string[] }[];
  /** In order of likely damage. */
  schools: SchoolToInspect[];
}

/** A building to screen a second time: how to find it, and no more. */
export interface Assignment {
  id: string;
  building: string;
  building_id: string;
  building_name: string;
  school_id: string;
  school: string;
  census_no: string | null;
  district_code: string;
  latitude: number | null;
  longitude: number | null;
  /** Only the device knows it. */
  sentAt?: number;
}

export interface Draft {
  format: number;
  key: string;
  surveyId: string;
  owner: Setup["person"];
  state: "draft" | "queued" | "refused";
  edits: number;
  changedAt: number;
  school: School | null;
  values: Record<string, string>;
  walls: Record<Side, (string | null)[]>;
  wallsChecked: boolean;
  prefilled?: boolean;
  overrides: Record<string, { applies: boolean; reason: string }>;
  photos: Photo[];
  sketch: number[][];
  basedOn: string[];
  revisionId: string | null;
  problem: string | null;
  returnedWith?: string | null;
  /** The form has yet to show that comment. */
  commentUnread?: boolean;
  /** As it was last finished. Its answer stands while it is being changed. */
  asFinished?: Pick<Draft, "values" | "walls" | "overrides">;
  /** Answers about a structure that was chosen earlier. They are not sent. */
  setAside?: Record<string, string>;
  /** It was first seen only from outside. */
  enteredLater?: boolean;
  /** A doubted count of buildings that the screener stands by. */
  vouchedCount?: string;
  /** Its `changedAt` each time that it was saved to a file. */
  filedAt?: number[];
  /** The screener could not check the hazards that are still unanswered. */
  hazardsSkipped?: boolean;
  /** Its count of buildings was filled in from the visit. */
  countKnown?: boolean;
  /** It is on the short form, for a building that could not be entered. */
  short?: boolean;
  /** It was started from its type plan, and one step stands for its structure and walls. */
  byPlan?: boolean;
  /** Who wrote it, if a reviewer sends it for them. */
  authorId?: string;
  /** It is an inspection after an earthquake, and no survey. The building is null if the device does not list it. */
  inspection?: { earthquake: string; building: string | null };
  /** It is a second screening, and `surveyId` is that of its assignment. */
  isSecond?: boolean;
  /** When the form was first opened. A draft from an earlier release has none. */
  openedAt?: number;
  /** From then until it was last finished. */
  secondsTaken?: number;
  /** Where the form was left. */
  step?: string;
  /** It was finished once, and has been changed since. */
  reopened?: boolean;
  /** A doubted position that the screener stands by. */
  vouchedPlace?: string;
  /** The survey that this draft changes, as it was when opened. */
  opened?: Survey;
}

export interface Layout {
  structure: string;
  storeys: number;
  rows: number | null;
  front: string[];
  rear: string[];
}

export interface Term {
  kind: string;
  tenths: number;
  reason: string;
}

export interface ZoneScore {
  zone: string;
  tenths: number;
  minimum: number;
  safe: boolean;
}

export interface TableResult {
  verdict: string;
  summary: string;
  /** Null where the table does not cover the building. */
  tenths: number | null;
  basic: number;
  minimum: number;
  typology: string;
  zone: string;
  terms: Term[];
  notes: string[];
  byZone: ZoneScore[];
  /** Irregularities for which an older table has no figure. */
  unscored: string[];
  zoneChangesVerdict: boolean;
}

export interface P154Result {
  type: string | null;
  tenths: number | null;
  basic: number;
  terms: Term[];
  typeAssumed: boolean;
}

export interface Assessed extends Assessment {
  table: TableResult;
  p154: P154Result;
  walls: WallsFound;
  zoneSource: string;
}
