const IS_ALL = process.env.VSPIN_CASES === "all";

/**
 * The cases to run on the ARM engine: `share` in `npm run validate`, which must fit CI's time, and all of them in
 * `npm run validate:arm`.
 */
export function casesToRun(all: string[], share: string[]): string[] {
  const missing = share.filter((name) => !all.includes(name));
  if (missing.length > 0) throw new Error(`The reference folder lacks ${missing.join(", ")}.`);
  return IS_ALL ? all : share;
}

/** The share takes the four-chip board, which loads sooner. Tests already fill the host's CPUs. */
export const ARM_FLAGS = ["--threads", "1", ...(IS_ALL ? [] : ["--machine", "spinn3"])];

/** The first run may have to install the toolchain. */
export const ARM_TIMEOUT_MS = 3_600_000;
