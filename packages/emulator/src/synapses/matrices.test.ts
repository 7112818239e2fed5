import { sum } from "@vspin/base";
import { describe, expect, test } from "vitest";
import { Counters } from "../accounting/counters.ts";
import { groupCores } from "../apps/group-cores.ts";
import { contextOf, map } from "../board.fixture.ts";
import { Fabric } from "../chip/fabric.ts";
import { allocateRings } from "./banks.ts";
import { Blocks } from "./blocks.ts";
import { mergeConnections } from "./connections.ts";
import { MATRICES, matrixOf } from "./matrices.ts";

const learning = {
  type: "STDPMechanism",
  timing_dependence: { type: "SpikePairRule", A_plus: 0.1 },
  weight_dependence: { type: "AdditiveWeightDependence", w_max: 2 },
};
const rewiring = {
  partner_selection: { type: "RandomSelection" },
  formation: { type: "DistanceDependentFormation" },
  elimination: { type: "RandomByWeightElimination", threshold: 0 },
};
/** For each matrix: every sort of projection that it holds. */
const EXAMPLES = {
  static: [{ sort: "words" }],
  list: [
    { sort: "plastic", synapse: learning },
    { sort: "exact", options: { arithmetic: "float64", exactWeights: true } },
  ],
  dynamic: [{ sort: "rewired", synapse: { ...learning, ...rewiring, type: "StructuralMechanismSTDP" } }],
};
/** Rows of pre, post, weight and delay, onto two cores. No weight needs rounding. */
const SYNAPSES = [
  [0, 0, 0.5, 1],
  [0, 3, 1, 7],
  [1, 1, 0.25, 16],
  [1, 3, 1.5, 7],
];
const PER_CORE = 2;

/** Builds a matrix by itself, with the first of two like projections. */
function build(name, { synapse, options }, timing) {
  const connector = { type: "FromListConnector", connections: SYNAPSES };
  const network = {
    timestep_ms: 1,
    populations: [
      { label: "in", size: 2, cell_type: "SpikeInjector" },
      { label: "out", size: 4, cell_type: "IF_curr_exp", neurons_per_core: PER_CORE },
    ],
    projections: ["held", "other"].map((label) => ({ label, pre: "in", post: "out", connector, synapse })),
  };
  const context = contextOf(map(network, { quirks: "mend" }), { ...options, timing });
  const { arena, mapping } = context;
  expect(matrixOf(0, context)).toBe(name);
  const fabric = new Fabric(mapping);
  const rings = allocateRings(context, groupCores(context));
  const counters = new Counters(arena, context.cores.length, 1, true);
  const blocks = new Blocks(context, fabric);
  const [held] = blocks.projections;
  const matrix = new MATRICES[name]({ context, fabric, blocks, rings, counters }, [held]);

  /** Both sources fire `count` times. */
  function fire(tick, count = 1) {
    if (timing === "ideal") return matrix.deliver(Uint32Array.of(0, count, 1, count), 0, 4, tick, 0);
    for (const row of [0, 1].flatMap((key) => matrix.rowsOf(key)))
      for (let spike = 0; spike < count; spike++)
        row.process(tick, 0, tick, { skipped: 0, plasticEvents: 0 });
  }

  /** Empties the rings as the cores would, from `first` on, and gives the rows of tick, neuron and input. */
  function input(first) {
    const taken = [];
    for (let tick = first; tick < first + 40; tick++) {
      if (timing === "ideal") matrix.arrive?.(tick, false);
      for (let neuron = 0; neuron < 4; neuron++) {
        const entries = context.exactWeights ? arena.f64 : arena.u16;
        const slot = rings[1 + Math.floor(neuron / PER_CORE)].slotAddress(tick) / entries.BYTES_PER_ELEMENT;
        const at = slot + (neuron % PER_CORE);
        if (entries[at] > 0) taken.push([tick, neuron, entries[at] / held.quantiser.scale]);
        entries[at] = 0;
      }
    }
    return taken;
  }

  function synapses() {
    const { pre, post, weights, delays } = mergeConnections([matrix.connections(0)]);
    return Array.from(pre, (source, i) => [source, post[i], weights[i], delays[i]]);
  }
  return { matrix, rings, fire, input, synapses };
}

// A local matrix cannot hold these synapses, so `grid.test.ts` puts it through the same.
const CASES = Object.keys(MATRICES)
  .filter((name) => name !== "local")
  .flatMap((name) =>
    EXAMPLES[name].flatMap((example) =>
      ["ideal", "board"].map((timing) => [name, example.sort, timing, example]),
    ),
  );

describe.each(CASES)("the %s matrix (%s), under %s timing", (name, _, timing, example) => {
  test("gives back the synapses of its own projections, and of no other", () => {
    const { matrix, synapses } = build(name, example, timing);
    expect(synapses()).toEqual(SYNAPSES);
    expect(matrix.connections(1)).toBeUndefined();
  });

  test("adds each weight to its target's input once, after its delay", () => {
    const { fire, input } = build(name, example, timing);
    fire(10);
    expect(input(11)).toEqual([
      [11, 0, 0.5],
      [17, 3, 2.5],
      [26, 1, 0.25],
    ]);
  });

  test("counts the adds that saturate on the core where they do, unless weights are exact", () => {
    const { matrix, fire, input } = build(name, example, timing);
    const saturations = () =>
      [0, 1, 2].map((core) => sum(matrix.report().provenance.map(({ counts }) => counts[core])));
    expect(saturations()).toEqual([0, 0, 0]);
    fire(0, 1000);
    input(1);
    const clamps = !example.options?.exactWeights;
    expect(saturations().map((count) => count > 0)).toEqual([false, clamps, clamps]);
  });

  test("learns only from what it listens to, and is as new after a reset", () => {
    const { matrix, rings, fire, input, synapses } = build(name, example, timing);
    const listeners = matrix.listenersOf?.(1) ?? [];
    fire(1);
    for (const listener of listeners) listener.postSpike(0, 5);
    fire(30);
    expect(synapses()[0][2] > SYNAPSES[0][2]).toBe(example.synapse !== undefined);
    expect([...matrix.report().losses.keys()]).toEqual(example.synapse ? [0] : []);

    matrix.reset();
    for (const ring of Object.values(rings)) ring.clear();
    expect(synapses()).toEqual(SYNAPSES);
    expect(input(0)).toEqual([]);
  });
});
