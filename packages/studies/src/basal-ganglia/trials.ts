import { meanRate, rateHistogram, spikesBetween, spikeTrains } from "@vspin/api";
import { type BoardFigures, boardFigures } from "../frame/board.ts";
import { runTrial } from "../frame/trial.ts";
import basalGanglia, { NUCLEI, type Nucleus } from "./network.ts";
import { CHANNELS, WINDOWS } from "./selection.ts";

function perNucleus<Value>(measure: (label: Nucleus) => Value): Record<Nucleus, Value> {
  return Object.fromEntries(NUCLEI.map((label) => [label, measure(label)])) as Record<Nucleus, Value>;
}

/** One channel for 10 s: each population's rate in bins of 100 ms. */
export async function rest({ seed }: { seed: number }) {
  const run = await runTrial(basalGanglia({ channels: 1 }), { seed });
  return {
    rates: perNucleus((label) => rateHistogram(spikeTrains(run, label), 100)),
    board: boardFigures(run),
  };
}

/** One channel for 6 s: each population's spikes, on the board or in its floating-point twin. */
export async function count({
  seed,
  twin,
}: {
  seed: number;
  twin: boolean;
}): Promise<Record<Nucleus, number>> {
  const network = basalGanglia({ channels: 1, twin, background_ms: 5200 });
  const run = await runTrial(network, { seed, time: 6000, exactWeights: twin, withoutAccounting: true });
  return perNucleus((label) => spikeTrains(run, label).timesMs.reduce((sum, times) => sum + times.length, 0));
}

export interface Selection {
  /** SNr rates in Hz, by window and then channel. */
  windows: number[][];
  /** By channel, in bins of 1 s. */
  perSecond: Float64Array[];
  board: BoardFigures;
}

/** Three channels for 10 s, with both requests. */
export async function select({ seed, dopamine }: { seed: number; dopamine: number }): Promise<Selection> {
  const run = await runTrial(basalGanglia({ channels: 3, dopamine }), { seed });
  const outputs = CHANNELS.map((channel) => spikeTrains(run, `SNr_${channel}`));
  return {
    windows: WINDOWS.map(({ fromMs, toMs }) =>
      outputs.map((snr) => meanRate(spikesBetween(snr, fromMs, toMs))),
    ),
    perSecond: outputs.map((snr) => rateHistogram(snr, 1000)),
    board: boardFigures(run),
  };
}
