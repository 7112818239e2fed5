import { cellType, NetworkBuilder } from "vspin";
import { leaky } from "./1-leaky.ts";

const conducting = cellType({ name: "LeakyConductance", membrane: leaky, inputType: "conductance" });

const net = new NetworkBuilder({ timestepMs: 1 });
const cell = net.population({ label: "cell", size: 1, cellType: conducting });
const input = net.population({
  label: "input",
  size: 1,
  cellType: "SpikeSourceArray",
  parameters: { spike_times: [10] },
});
net.projection({
  pre: input,
  post: cell,
  connector: { type: "OneToOneConnector" },
  synapse: { weight: 0.02, delay: 1 },
});

export default net.record(cell, ["v", "gsyn_exc"]).run(50);
