import { vspin } from "./vspin.ts";

interface ExportedSignal {
  interval_ms: number;
  values: Record<string, number[]>;
}

/** What `vspin export --format json` prints. */
export interface Exported {
  timestep_ms: number;
  partial: boolean;
  segments: Record<string, { spikes: Record<string, number[]> } & Record<string, ExportedSignal>>[];
  projections: Record<string, [pre: number, post: number, weight: number, delay: number][]>;
}

export function exportJson(runFile: string, ...flags: string[]): Exported {
  const { status, stdout, stderr } = vspin(["export", runFile, "--format", "json", ...flags]);
  if (status !== 0) throw new Error(`vspin export exited ${status}:\n${stderr}`);
  return JSON.parse(stdout);
}
