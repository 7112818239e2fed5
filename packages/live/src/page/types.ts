/** What the live page knows from the start. */
export interface PageLayout {
  title: string;
  seed: number;
  timeScaleFactor: number;
  paced: boolean;
  /** Null for a run without an end. */
  totalMs: number | null;
  /** When the last source ends; null if that is not before the run does. */
  inputEndMs: number | null;
  /** How much model time the plots show. */
  windowMs: number;
  /** `rows` is how many of its neurons, evenly spread, the raster shows: 0 for one that is not plotted. */
  populations: { label: string; size: number; rows: number }[];
  cores: { population: number; x: number; y: number; p: number }[];
}

/** 50 ms of model time. Times count from the start of the run, through resets. */
export interface PageSlice {
  startMs: number;
  endMs: number;
  /** Per population. */
  ratesHz: number[];
  /** Pairs of a time since `startMs` and a row of the raster. */
  spikes: number[];
  /** Whether some spikes of the raster's neurons were left out. */
  thinned: boolean;
}

export type RunState = "running" | "paused" | "ended";

export interface PageUpdate {
  state: RunState;
  /** Those that this browser has not had, as far back as the plots reach. */
  slices: PageSlice[];
  /** Per core, in the latest slice: the mean share of its tick that it needed. */
  load: number[];
  /** Host time over model time in about the last second; null before the first slice. */
  realTimeFactor: number | null;
}
