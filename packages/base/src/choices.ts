export const ARITHMETICS = ["s16.15", "float32", "float64"] as const;
/** The number format of the neuron update. */
export type Arithmetic = (typeof ARITHMETICS)[number];

export const TOOLCHAIN_VERSIONS = [4, 7] as const;
/** The sPyNNaker generation whose limits and arithmetic apply. */
export type ToolchainVersion = (typeof TOOLCHAIN_VERSIONS)[number];

export const TIMINGS = ["ideal", "board"] as const;
/** Whether overload is only reported (`ideal`) or also has its effects (`board`). */
export type Timing = (typeof TIMINGS)[number];

export const BACKEND_CHOICES = ["auto", "wasm", "native"] as const;
/** What runs the kernels. `auto` starts in WebAssembly, and changes to native code where that can be had and pays. */
export type BackendChoice = (typeof BACKEND_CHOICES)[number];

export const PLACERS = ["pacman", "traffic"] as const;
export type PlacerName = (typeof PLACERS)[number];

export const QUIRKS = ["keep", "mend"] as const;
/** Whether the toolchain's faults are reproduced (`keep`), or what was meant is done (`mend`). */
export type Quirks = (typeof QUIRKS)[number];

/** The last sentence of a warning about a fault that `--quirks` decides. */
export function quirkOutcome(isKept: boolean): string {
  return isKept ? "So it is here; --quirks mend gives what was meant." : "Here the fault is mended.";
}
