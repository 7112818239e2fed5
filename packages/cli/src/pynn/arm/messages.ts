// What `packages/pynn/src/vspin_arm` sends, hence the snake case. Populations and projections are indices.
import type { PlacedCore } from "@vspin/mapper";

/** A network as the toolchain has mapped and loaded it. */
export interface ToolchainMapping {
  /** sPyNNaker's version. */
  toolchain: string;
  timestep_ms: number;
  time_scale: number;
  drops_late_spikes: boolean;
  /** The longest stretch whose recordings fit SDRAM. */
  piece_ticks: number | null;
  populations: {
    label: string;
    size: number;
    cell_type: string;
    delay_stages: number;
    stage_ticks: number;
    /** Absent for a source or a device. */
    neuron?: {
      receptors: string[];
      units: Record<string, string>;
      ring_ticks: number;
      ring_shifts: number[];
    };
  }[];
  projections: { label: string; pre: number; post: number; receptor: number }[];
  recorders: { population: number; variable: string; neurons: Uint32Array; interval_ticks: number }[];
  /** In words: recordings for which a run file has no place. */
  unkept: string[];
  cores: (Pick<PlacedCore, "kind" | "population" | "first" | "last" | "p" | "key" | "mask"> & {
    x: number;
    y: number;
    sdram_bytes: number;
    sdram_bytes_per_tick: number;
  })[];
  tables: {
    x: number;
    y: number;
    uncompressed: number;
    entries: [key: number, mask: number, route: number][];
  }[];
}

/** What the toolchain read from the board after a stretch of a run, under its own names, and what it warned of. */
export interface Provenance {
  cores: [x: number, y: number, p: number, name: string, value: number][];
  routers: [x: number, y: number, name: string, value: number][];
  reports: string[];
}

const ARRAYS = { int32: Int32Array, uint32: Uint32Array, float64: Float64Array };

/** Undefined for a line that Ctrl-C has cut short. */
export function parseMessage(line: string): unknown {
  try {
    return JSON.parse(line, (_, value) =>
      typeof value?.base64 === "string"
        ? new ARRAYS[value.type as keyof typeof ARRAYS](
            new Uint8Array(Buffer.from(value.base64, "base64")).buffer,
          )
        : value,
    );
  } catch {
    return undefined;
  }
}
