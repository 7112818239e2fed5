// Networks that the costs were not measured on. Where no Poisson source drives them, both engines fire the same spikes.
import type { NetworkFile } from "@vspin/network";
import { Sketch, stdp } from "./parts.ts";

const uniform = (low: number, high: number) => ({ distribution: "uniform", low, high }) as const;

function balanced(): NetworkFile {
  const net = new Sketch("balanced random network", 1, 1, 150);
  const [exc, inh] = [net.pacemakers(800, 25), net.pacemakers(200, 20)];
  const input = net.array(300, 0.03);
  for (const post of [exc, inh]) {
    net.connect(input, post, 0.05, { weight: 0.1 });
    net.connect(exc, post, 0.06, { weight: 0.05, delay: uniform(1, 6) });
    net.connect(inh, post, 0.06, { weight: 0.25, delay: uniform(1, 3) }, "inhibitory");
    net.record(post, ["spikes"]);
  }
  return net.file;
}

function learning(): NetworkFile {
  const net = new Sketch("STDP", 1, 1, 200);
  const input = net.array(400, 0.025);
  const [first, second] = [net.cells("first", 120), net.add("second", 60, "IF_cond_exp")];
  const pairs = { type: "SpikePairRule", tau_plus: 15, tau_minus: 25 };
  net.connect(
    input,
    first,
    0.3,
    stdp(pairs, { type: "MultiplicativeWeightDependence", w_max: 0.3 }, { weight: 0.08 }),
  );
  const nearest = stdp(
    { type: "SpikeNearestPairRule" },
    { type: "AdditiveWeightDependence", w_max: 0.01 },
    { weight: 0.003, delay: 2 },
  );
  net.connect(first, second, 0.5, nearest);
  net.record(second, ["spikes", "v"]);
  return net.file;
}

function delayed(): NetworkFile {
  const net = new Sketch("delay cores", 1, 1, 250);
  const start = net.pacemakers(400, 30);
  const middle = net.add("middle", 300, "Izhikevich", { parameters: { i_offset: 3 } });
  const end = net.add("end", 200, "IF_curr_alpha");
  net.connect(start, middle, 0.1, { weight: 0.3, delay: uniform(1, 90) });
  net.connect(middle, end, 0.08, { weight: 0.5, delay: uniform(20, 60) });
  net.record(middle, ["spikes"]);
  return net.file;
}

function split(): NetworkFile {
  const net = new Sketch("synapse cores", 1, 1, 100);
  const input = net.pacemakers(1500, 9);
  const target = net.add("target", 400, "IF_cond_exp", { synapse_cores: 2 });
  net.connect(net.poisson(400, 2), target, "one to one", { weight: 0.0005 });
  net.connect(input, target, 0.15, { weight: 0.0002, delay: uniform(1, 4) });
  net.record(target, ["spikes", "gsyn_exc"]);
  return net.file;
}

function fine(): NetworkFile {
  const net = new Sketch("0.1 ms", 0.1, 1, 300);
  const [exc, inh] = [net.pacemakers(600, 150), net.pacemakers(150, 100)];
  for (const post of [exc, inh]) {
    net.connect(exc, post, 0.1, { weight: 0.05, delay: uniform(0.5, 3) });
    net.connect(inh, post, 0.1, { weight: 0.2, delay: 0.8 }, "inhibitory");
  }
  net.record(exc, ["spikes"]);
  return net.file;
}

function noisy(): NetworkFile {
  const net = new Sketch("Poisson drive", 1, 1, 150);
  const cells = net.add("cells", 200, "IF_curr_dual_exp");
  net.connect(net.poisson(200, 1.5), cells, "one to one", { weight: 0.05 });
  net.connect(net.poisson(700, 0.06), cells, 0.25, { weight: 0.02 }, "excitatory2");
  net.record(cells, ["spikes", "v"]);
  return net.file;
}

export const HELD_OUT = [balanced, learning, delayed, split, fine, noisy];
