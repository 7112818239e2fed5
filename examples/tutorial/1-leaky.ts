import { cellType, membrane, NetworkBuilder } from "vspin";

export const leaky = membrane({
  parameters: { decay: 0.1, v_rest: -65 },
  state: { v: "v_rest" },
  step: ["v = v - (v - v_rest) * decay + input"],
  onSpike: ["v = v_rest"],
});

const net = new NetworkBuilder({ timestepMs: 1 });
const cell = net.population({
  label: "cell",
  size: 1,
  cellType: cellType({ name: "Leaky", membrane: leaky }),
});
net.currentSource({ type: "DCSource", parameters: { amplitude: 2 }, population: cell });

export default net.record(cell, ["spikes", "v"]).run(1000);
