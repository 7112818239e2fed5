import type { Run } from "@vspin/api";
import { binnedRate, hasPopulation, secondsOf } from "../frame/activity.ts";

export const CHANNELS = [1, 2];
export const BIN_MS = 250;
/** An SNr counts as silent below this share of the other channel's rate. */
export const SILENT_SHARE = 0.1;

/** As in `STN_1`; later instances of the network add their number, as in `STN_1_i2`. */
export function labelOf(name: string, channel: number, instance = 1): string {
  return instance === 1 ? `${name}_${channel}` : `${name}_${channel}_i${instance}`;
}

export interface Choice {
  /** 1 or 2. */
  channel: number;
  /** The end of the first bin in which its SNr was silent. */
  atMs: number;
}

/** The first channel to be selected, given each channel's SNr rate in bins. */
export function firstChoice([first, second]: ArrayLike<number>[]): Choice | undefined {
  for (let bin = 0; bin < first.length; bin++) {
    const atMs = (bin + 1) * BIN_MS;
    if (first[bin] < SILENT_SHARE * second[bin]) return { channel: 1, atMs };
    if (second[bin] < SILENT_SHARE * first[bin]) return { channel: 2, atMs };
  }
  return undefined;
}

/** Says which action each instance selected. */
export function describeRun(run: Run): string[] {
  const starts = Array.from({ length: Math.floor(run.modelMs / BIN_MS) }, (_, bin) => bin * BIN_MS);
  const verdicts: string[] = [];
  for (let instance = 1; hasPopulation(run, labelOf("SNr", 1, instance)); instance++) {
    const outputs = CHANNELS.map((channel) =>
      starts.map((fromMs) => binnedRate(run, labelOf("SNr", channel, instance), fromMs, fromMs + BIN_MS)),
    );
    const choice = firstChoice(outputs);
    const when = choice && secondsOf(choice.atMs - BIN_MS, choice.atMs);
    verdicts.push(
      choice ? `action ${choice.channel} selected (its SNr fell silent at ${when})` : "no action selected",
    );
  }
  return [
    ...verdicts.map((verdict, i) =>
      verdicts.length > 1 ? `Instance ${i + 1}: ${verdict}` : `Outcome: ${verdict}`,
    ),
    "This network is a reconstruction: the paper gives no wiring, synaptic time constants or SNr cell.",
  ];
}
