import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { benchFolder, type Contestant, ours, printContest, takeTurns } from "./shared/contest.ts";

/** 20,000 cells that fire by themselves at about 15 Hz; the synapses are too weak to change that. */
function network(synapses: number, ms: number): object {
  const v = { distribution: "uniform", low: -65, high: -50 };
  const synapse = { weight: 1e-4, delay: { distribution: "uniform", low: 0.5, high: 3 } };
  const connector = { type: "FixedTotalNumberConnector", n: synapses, with_replacement: true };
  return {
    timestep_ms: 0.1,
    populations: [
      {
        label: "cells",
        size: 20_000,
        cell_type: "IF_curr_exp",
        parameters: { i_offset: 0.78 },
        initial_values: { v },
      },
    ],
    projections: [{ pre: "cells", post: "cells", connector, synapse }],
    record: [
      { population: "cells", variables: ["spikes"] },
      { population: "cells", variables: ["v"], sampling_interval_ms: 10 },
    ],
    steps: [{ op: "run", ms }],
  };
}

/** Ten times the synapses, and ten times the model time, with recordings saved. */
export default async function (): Promise<void> {
  const folder = benchFolder();
  const contestant = (synapses: number, ms: number): Contestant => {
    const file = join(folder, `${synapses}-${ms}.json`);
    writeFileSync(file, JSON.stringify(network(synapses, ms)));
    return ours(file, "--threads", "2", "--out", join(folder, "run.vspin"));
  };
  const { base, dense, long } = takeTurns(
    { base: contestant(5e6, 2000), dense: contestant(5e7, 2000), long: contestant(5e6, 20_000) },
    3,
  );
  // The ratios are to the first row, so a tenfold cost shows in the base's row.
  printContest({ "50 million synapses, 2 s": dense, "5 million synapses, 2 s": base });
  printContest({ "5 million synapses, 20 s": long, "5 million synapses, 2 s": base });
}
