import { significant, type Warning } from "@vspin/base";
import { slippageWarnings } from "@vspin/profiler";
import { distinct } from "../plan.ts";
import { slippageOf } from "../profile.ts";
import type { Run } from "../types.ts";
import { dynamicsWarnings } from "./dynamics.ts";
import { overflowWarnings, quantisationWarnings } from "./quantisation.ts";
import { resetWarnings } from "./resets.ts";
import { silenceWarnings } from "./silence.ts";
import { stepCurrentWarnings } from "./step-currents.ts";

function partialWarnings({ partial, modelMs }: Run): Warning[] {
  const message = `The run was stopped early, after ${modelMs} ms. Its results cover only that time.`;
  return partial ? [{ code: "partial_run", message }] : [];
}

function accountingWarnings({ settings }: Run): Warning[] {
  const message = "Board time was not counted in this run, so its slippage and energy mean nothing.";
  return settings.withoutAccounting ? [{ code: "board_time_not_counted", message }] : [];
}

function fitWarnings({ fit, settings }: Run, needed: number): Warning[] {
  if (fit === undefined || fit.holds) return [];
  const limit = fit.outOfCores ? " before the machine ran out of room. Add boards, or use" : ". Use";
  const message =
    `No number of neurons per core was found that holds time scale ${settings.timeScaleFactor}${limit} ` +
    `--time-scale ${needed}, which the closest trial needs. This run is that trial's.`;
  return [{ code: "real_time_unreachable", message }];
}

function pacingWarnings({ record }: Run): Warning[] {
  const lateness = record.host.lateness;
  if (!lateness || lateness.ticksMissed === 0) return [];
  const message =
    `This computer missed ${lateness.ticksMissed} ticks of the paced run, by at most ` +
    `${significant(lateness.worstMs, 3)} ms. The spikes are the same. For a steadier pace, raise --time-scale.`;
  return [{ code: "host_fell_behind", message }];
}

/** The warnings of every stage, from reading the network to profiling its run, each once. */
export function runWarnings(run: Run, ofSteps: Warning[]): Warning[] {
  const { mapping, record } = run;
  const slippage = slippageOf(run);
  const all = [
    ...partialWarnings(run),
    ...mapping.network.warnings,
    ...mapping.machine.warnings,
    ...mapping.warnings,
    ...ofSteps,
    ...stepCurrentWarnings(mapping),
    ...resetWarnings(mapping),
    ...record.warnings,
    ...quantisationWarnings(mapping, record),
    ...dynamicsWarnings(mapping, record),
    ...overflowWarnings(mapping, record, run.settings.arithmetic),
    ...silenceWarnings(
      mapping.network,
      record,
      run.settings.timing === "board" && slippage.overrun_cores > 0,
    ),
    ...accountingWarnings(run),
    ...slippageWarnings(slippage),
    ...fitWarnings(run, slippage.needed_time_scale_factor),
    ...pacingWarnings(run),
  ];
  return distinct(all);
}
