// What screening/field/masonry.py sends, and what the masonry calculation gives.

export interface Block {
  masonry: string;
  wall_mm: number;
  wall_height_m: number;
  panel_length_m: number;
  openings_pct: number;
  gable_height_m: number;
  roof: string;
  wall_top: string;
  storeys: number;
  /** The answers that nobody gave. */
  assumed: string[];
}

export interface SurveyedBlock {
  /** Each blank at its typical value. It gives the chance of collapse. */
  typical: Block;
  /** Each blank at its poor value. This must pass as well, for the building to be safe. */
  poor: Block;
  beyondRange: string[];
}

export interface Answers extends Partial<Omit<Block, "wall_mm" | "assumed">> {
  wall_mm?: number[];
  storey_height_m?: number[];
  parapet_height_m?: number;
  parapet_mm?: number;
  middle_wall?: string;
  falling_hazards?: string[];
  fema_type?: string;
  walls_tied?: boolean;
}

/** A spectrum as three bounds: on Sa, on Sa x T and on Sa x T x T. */
export type Shaking = Record<"plateau_g" | "corner_s" | "velocity_g_s" | "displacement_g_s2", number>;

export interface Shape extends Shaking {
  /** The PGA at which its bounds are given. */
  pga_g: number;
  /** The soil of the IS 1893 shape that a capacity is also found on. */
  standard_soil: string;
}

export interface Result {
  block: Block;
  margins: [string, number][];
  mechanism: string;
  margin: number;
}

export interface FreeWall {
  part: string;
  wallMm: number;
  heightM: number;
  beneath: number;
  masonry: string;
}

export interface FallingWall extends FreeWall {
  probability: number;
}

export interface MasonryRules {
  /** By zone and soil, as "II D". Either is empty where it is not known. Also "map D", "none D" and "standard rock". */
  shaking: Record<string, Shape>;
  /** The country lets a calculation call a building safe. */
  may_clear: boolean;
  materials: Record<string, Record<"sound_share" | "bond_m" | "yield_g" | "ductility_g_s", number>>;
  unknown: Omit<Block, "assumed">;
  typical: Omit<Block, "assumed" | "wall_mm" | "storeys">;
  typical_wall_mm: Record<string, number>;
  weak: string[];
  essential: string[];
  stout: Record<"wall_mm" | "slenderness" | "panel_length_m" | "openings_pct" | "storeys", number>;
  ranges: Record<string, [number, number]>;
  with_steel: string[];
  roof_words: [string, string][];
  held_up_to_m: Record<string, number>;
  roof_load_kn_per_m: Record<string, number>;
  share_of_storey: Record<string, number>;
  brick_mm: Record<string, number>;
  usual_masonry: string;
  figures: Record<
    | "median_over_formula" | "usable_share" | "ten_percent_damping" | "dispersion"
    | "period_factor" | "gravity_m_s2" | "listed_from_m" | "held_over_free"
    | "unit_weight_kn_per_m3" | "amplification_per_storey" | "in_plane_loss_per_storey" | "typical_solid_share"
    | "typical_wall_m" | "listed_from" | "free_amplification_per_storey" | "usual_storey_m" | "usual_parapet_m"
    | "usual_wall_mm" | "sill_m" | "double_brick_from_mm",
    number
  >;
  /** SVG, by mechanism, the shape of the top and the ring beam, as "wall slab true". */
  drawings: Record<string, string>;
}

export interface WallsFound {
  masonry: Result | null;
  falling: FallingWall[];
}
