/**
 * The cases to run on the ARM engine: `share` in `npm run validate`, which must fit CI's time, and all of them in
 * `npm run validate:arm`.
 */
export function casesToRun(all: string[], share: string[]): string[] {
  const missing = share.filter((name) => !all.includes(name));
  if (missing.length > 0) throw new Error(`The reference folder lacks ${missing.join(", ")}.`);
  return process.env.MODE === "all" ? all : share;
}

/** The first run may have to install the toolchain. */
export const ARM_TIMEOUT_MS = 3_600_000;
