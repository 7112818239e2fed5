// The networks that the costs are measured on. Each core is one observation, and does little besides one kind of work.
import type { NetworkFile } from "@vspin/network";
import { Sketch, stdp } from "./parts.ts";

/** The cells that the toolchain has binaries for. */
export const CELLS = [
  "IF_curr_exp",
  "IF_cond_exp",
  "Izhikevich",
  "Izhikevich_cond",
  "IF_curr_delta",
  "IF_curr_alpha",
  "IF_curr_dual_exp",
  "Izhikevich_cond_dual",
  "IF_curr_exp_ca2_adaptive",
  "IF_curr_delta_ca2_adaptive",
  "IF_cond_exp_stoc",
  "IF_curr_exp_sEMD",
];

export const CURRENTS = {
  DCSource: { amplitude: 0.1, start: 0, stop: 1000 },
  ACSource: { amplitude: 0.1, offset: 0, frequency: 10, phase: 0, start: 0, stop: 1000 },
  StepCurrentSource: { times: [0, 10, 20], amplitudes: [0.1, 0.2, 0.1] },
  NoisyCurrentSource: { mean: 0.1, stdev: 0.1, start: 0, stop: 1000, dt: 1 },
};

const BOUNDS = { w_min: 0, w_max: 0.002 };
const ADDITIVE = { type: "AdditiveWeightDependence", ...BOUNDS };
const MULTIPLICATIVE = { type: "MultiplicativeWeightDependence", ...BOUNDS };
const TRIPLET = { tau_plus: 16.8, tau_minus: 33.7, tau_x: 101, tau_y: 125, A_plus: 0.01, A_minus: 0.01 };

/** And its learning rules. */
export const RULES = [
  [{ type: "SpikePairRule" }, ADDITIVE],
  [{ type: "SpikePairRule" }, MULTIPLICATIVE],
  [{ type: "SpikeNearestPairRule" }, ADDITIVE],
  [{ type: "SpikeNearestPairRule" }, MULTIPLICATIVE],
  [
    { type: "PfisterSpikeTriplet", ...TRIPLET },
    { type: "WeightDependenceAdditiveTriplet", ...BOUNDS },
  ],
  [{ type: "RecurrentRule" }, MULTIPLICATIVE],
  [{ type: "Vogels2011Rule", alpha: 0.1 }, ADDITIVE],
];

const apart = (count: number) => ({ synapse_cores: count });

function neurons(): NetworkFile {
  const net = new Sketch("neurons", 1, 4, 40);
  const everyTick = net.array(1, 1);
  for (const cell of CELLS) {
    net.add(`quiet ${cell}`, 128, cell);
    net.connect(everyTick, net.add(`driven ${cell}`, 128, cell), 1, { weight: 0.0001 });
  }
  for (const size of [1, 16, 65, 256]) net.cells("quiet", size);
  for (const size of [8, 200]) {
    for (const variables of [["v"], ["v", "gsyn_exc", "gsyn_inh"]])
      net.record(net.cells(`recording ${variables}`, size), variables);
    net.record(net.pacemakers(size, 10), ["spikes"]);
  }
  net.pacemakers(200, 10);
  for (const [type, parameters] of Object.entries(CURRENTS))
    net.file.current_sources.push({ population: net.cells(type, 100), type, parameters } as never);
  return net.file;
}

function sources(): NetworkFile {
  const net = new Sketch("sources", 1, 8, 60);
  const sink = (source: string, delay = 1) => {
    net.connect(source, net.cells("sink", 256), "one to one", { delay });
    return source;
  };
  for (const size of [1, 64]) net.poisson(size, 0);
  for (const perTick of [0.002, 0.009, 0.02, 1, 5, 20]) net.poisson(256, perTick);
  for (const perTick of [0.009, 0.05, 0.3, 1]) sink(net.poisson(256, perTick));
  for (const perTick of [4, 12]) net.connect(net.poisson(16, perTick), net.cells("sink", 16), "one to one");
  for (const [size, perTick] of [
    [16, 0.3],
    [256, 0.05],
    [256, 1],
  ])
    net.record(net.poisson(size, perTick), ["spikes"]);
  for (const chance of [0.0005, 0.004, 0.02, 0.2]) sink(net.array(256, chance));
  const parameters = { spike_times: [10, 30] };
  sink(net.add("volleys", 50, "SpikeSourceArray", { parameters }));
  net.record(sink(net.array(256, 0.05)), ["spikes"]);
  return net.file;
}

function delays(): NetworkFile {
  const net = new Sketch("delays", 1, 2, 200);
  const sizes = [
    [8, 10, 40],
    [16, 3, 100],
    [256, 200, 40],
    [256, 8, 40],
    [100, 20, 170],
    [256, 40, 100],
  ];
  for (const [size, everyTicks, delay] of sizes)
    net.connect(net.pacemakers(size, everyTicks), net.cells("sink", 256), "one to one", { delay });
  net.connect(net.poisson(256, 0.1), net.cells("sink", 256), "one to one", { delay: 40 });
  return net.file;
}

/** Senders that are themselves held up by what they hear, and so spread their spikes further. */
function loops(): NetworkFile {
  const net = new Sketch("loops", 1, 4, 60);
  const sizes = [
    [256, 20, 0.02],
    [256, 6, 0.1],
    [512, 10, 0.02],
    [1024, 20, 0.01],
    [1024, 8, 0.01],
    [64, 6, 0.5],
  ];
  for (const [size, everyTicks, chance] of sizes) {
    const loop = net.pacemakers(size, everyTicks);
    net.connect(loop, loop, chance);
    if (size === 512) net.connect(net.poisson(256, 0.1), loop, 0.02);
  }
  return net.file;
}

function rows(): NetworkFile {
  const net = new Sketch("rows", 1, 4, 60);
  const senders = [
    net.pacemakers(256, 100),
    net.pacemakers(256, 10),
    net.pacemakers(1024, 40),
    net.pacemakers(1024, 8),
    net.poisson(512, 0.02),
    net.poisson(256, 0.2),
    net.array(256, 0.1),
  ];
  for (const sender of senders) {
    for (const [size, chance] of [
      [16, 0.01],
      [16, 0.2],
      [256, 0.02],
      [32, 1],
      [128, 1],
    ])
      net.connect(sender, net.cells(`from ${sender} by ${chance}`, size), chance);
  }
  const gathering = net.cells("from all", 64);
  for (const sender of senders) net.connect(sender, gathering, 0.05);
  return net.file;
}

function learning(): NetworkFile {
  const net = new Sketch("learning", 1, 4, 100);
  const [sender, sink] = [net.pacemakers(64, 12), net.cells("sink", 32)];
  for (const [timing, weight] of RULES) {
    const name = `${timing.type} ${weight.type}`;
    net.connect(sender, net.cells(`short ${name}`, 1), 1, stdp(timing, weight));
    net.connect(sender, net.cells(`long ${name}`, 32), 1, stdp(timing, weight));
    const firing = net.pacemakers(32, 10);
    net.connect(sender, firing, 1, stdp(timing, weight));
    net.connect(firing, sink, "one to one");
  }
  const [timing, weight] = RULES[0];
  for (const everyTicks of [4, 40]) {
    const firing = net.pacemakers(32, everyTicks);
    net.connect(sender, firing, 0.1, stdp(timing, weight));
    net.connect(firing, sink, "one to one");
  }
  return net.file;
}

function split(): NetworkFile {
  const net = new Sketch("split", 1, 1, 40);
  const senders = [net.pacemakers(256, 50), net.pacemakers(512, 10), net.poisson(256, 0.1)];
  for (const sender of senders) {
    for (const [size, chance] of [
      [16, 0.01],
      [16, 0.2],
      [256, 0.03],
      [64, 1],
    ])
      net.connect(sender, net.cells(`from ${sender} by ${chance}`, size, apart(1)), chance);
  }
  for (const perTick of [1, 4]) net.connect(net.poisson(8, perTick), net.cells("repeats", 16, apart(1)), 1);
  return net.file;
}

function handOvers(): NetworkFile {
  const net = new Sketch("hand-overs", 1, 1, 40);
  const silent = net.cells("silent", 1);
  for (const [size, count] of [
    [1, 1],
    [1, 4],
    [64, 1],
    [64, 3],
    [256, 1],
    [256, 3],
  ])
    net.connect(silent, net.cells(`idle on ${count}`, size, apart(count)), 1);
  for (const [size, perTick] of [
    [16, 0.1],
    [256, 0.005],
    [256, 1],
  ])
    net.connect(net.poisson(size, perTick), net.cells("fed", size, apart(1)), "one to one");
  const teacher = net.pacemakers(64, 8);
  const [timing, weight] = RULES[0];
  for (const size of [1, 32])
    net.connect(teacher, net.cells("learner", size, apart(1)), 1, stdp(timing, weight));
  net.connect(teacher, net.pacemakers(32, 6, apart(1)), 1, stdp(timing, weight));
  return net.file;
}

export const PROBES = [neurons, sources, delays, rows, loops, learning, split, handOvers];
