import { join } from "node:path";
import { buildNetwork } from "@vspin/network";
import { benchFolder, brian, checkRates, ours, printContest, takeTurns } from "./shared/contest.ts";

const SIZES = { E: 10_000, I: 2500 };
/** In mV: 0.1, as the board's 16 bits hold it here, so that both simulators have the same. */
const WEIGHT = 0.1015625;

/** Model A of Brunel 2000 (J. Comput. Neurosci. 8:183), with g = 5 and twice the external rate that reaches threshold. */
function brunel() {
  const parameters = { cm: 1, tau_m: 20, v_rest: 0, v_reset: 10, v_thresh: 20, tau_refrac: 2 };
  const synapse = (weight: number) => ({ weight, delay: 1.5 });
  const from = (pre: keyof typeof SIZES, post: string) => ({
    pre,
    post,
    connector: { type: "FixedNumberPreConnector" as const, n: SIZES[pre] / 10 },
  });
  return {
    timestep_ms: 0.1,
    populations: Object.entries(SIZES).flatMap(([label, size]) => [
      { label, size, cell_type: "IF_curr_delta", parameters, initial_values: { v: 0 } },
      { label: `into${label}`, size, cell_type: "SpikeSourcePoisson", parameters: { rate: 20_000 } },
    ]),
    projections: Object.keys(SIZES).flatMap((post) => [
      {
        pre: `into${post}`,
        post,
        connector: { type: "OneToOneConnector" as const },
        synapse: synapse(WEIGHT),
      },
      { ...from("E", post), synapse: synapse(WEIGHT) },
      { ...from("I", post), synapse: synapse(0.5), receptor_type: "inhibitory" },
    ]),
    steps: [{ op: "run" as const, ms: 1000 }],
  };
}

/** One second, with 250 million spikes from its sources, beside Brian 2 on one thread. */
export default async function (): Promise<void> {
  const folder = benchFolder(await buildNetwork(brunel()));
  const network = join(folder, "network.json");
  const contestants = takeTurns(
    {
      "Brian 2": brian("brian_brunel.py", folder, [network, folder]),
      "vspin, one thread": ours(network, "--threads", "1"),
      "vspin, two threads": ours(network, "--threads", "2"),
    },
    3,
  );
  printContest(contestants);
  checkRates(contestants, ["E", "I"], 0.1);
}
