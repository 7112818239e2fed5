import { type Energy, profileEnergy, profileSlippage, type Slippage } from "@vspin/profiler";
import type { Run } from "./types.ts";

export function slippageOf({ mapping, record, settings, idealRecord, counted }: Run): Slippage {
  const slippage = profileSlippage(mapping, record, { ...settings, idealRecord });
  if (!counted) return slippage;
  const cores = slippage.cores.map((core, index) => {
    const { instructions, cycles, cyclesDigest } = counted.cores[index];
    return { ...core, instructions, cycles, cycles_digest: cyclesDigest };
  });
  // Counted cycles do not say what they were spent on.
  return { ...slippage, counted: true, causes: [], cores };
}

export function energyOf({ mapping, record, settings }: Run): Energy {
  return profileEnergy(mapping, record, settings);
}
