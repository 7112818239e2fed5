import { type Energy, profileEnergy, profileSlippage, type Slippage } from "@vspin/profiler";
import type { Run } from "./types.ts";

export function slippageOf({ mapping, record, settings, idealRecord }: Run): Slippage {
  return profileSlippage(mapping, record, { ...settings, idealRecord });
}

export function energyOf({ mapping, record, settings }: Run): Energy {
  return profileEnergy(mapping, record, settings);
}
