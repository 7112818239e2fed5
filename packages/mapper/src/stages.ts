import type { MapOptions, MappingStage } from "./types.ts";

/** Host time goes to a listener and never into the mapping, so that equal inputs give equal mappings. */
export function timed<Result>({ onStage }: MapOptions, stage: MappingStage, work: () => Result): Result {
  const start = performance.now();
  try {
    return work();
  } finally {
    onStage?.(stage, (performance.now() - start) / 1000);
  }
}
