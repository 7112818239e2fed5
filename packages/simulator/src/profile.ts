import { type Energy, keepsUp, profileEnergy, profileSlippage, type Slippage } from "@vspin/profiler";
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

export function energyOf({ mapping, record, settings, idealRecord }: Run, slippage: Slippage): Energy {
  const needed = { timeScaleFactor: slippage.needed_time_scale_factor, record: idealRecord ?? record };
  return profileEnergy(mapping, record, { ...settings, needed: keepsUp(slippage) ? undefined : needed });
}
