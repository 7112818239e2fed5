import { sum } from "@vspin/base";
import { describe, expect, test } from "vitest";
import { allToAll, chance, map, oneToOne, run, total } from "../../board.fixture.ts";
import { dynamicNetwork, pairs, poisson, rewired, spikesAt } from "./dynamic.fixture.ts";

const EXACT = { arithmetic: "float64", exactWeights: true };
const rowsOf = ({ pre, post, weights, delays }) =>
  Array.from(pre, (_, i) => [pre[i], post[i], weights[i], delays[i]]);

describe.each(["keep", "mend"])("a network with every dynamic synapse, under --quirks %s", (quirks) => {
  const mapping = map(dynamicNetwork(), { quirks });
  const results = ({ record, recorded, connections }) => ({
    digest: record.spikeDigest,
    recorded,
    connections,
  });

  test("gives the same run on any threads, slicing, placement and back end", async () => {
    const plain = await run(mapping);
    const spread = (index) => new Set(plain.connections[index].weights).size;
    // No dopamine reaches a rewired population on a board.
    expect([0, 6, 8].map((index) => spread(index) > 3)).toEqual([true, quirks === "mend", true]);
    for (const index of [3, 4, 6]) {
      const { formed, eliminated } = plain.record.projections[index].dynamics.rewiring;
      expect(Math.min(sum(formed.values), sum(eliminated.values))).toBeGreaterThan(5);
    }
    const sliced = map(
      dynamicNetwork(),
      { quirks, neuronsPerCore: 7, placer: "traffic" },
      { downChips: "0,1" },
    );
    expect(results(await run(sliced, { threads: 3 }))).toEqual(results(plain));
    expect({ ...(await run(mapping, { threads: 2, backend: "interpreter" })), host: plain.host }).toEqual(
      plain,
    );
    expect((await run(mapping, { seed: 2 })).connections[3]).not.toEqual(plain.connections[3]);
  });

  test("gives the same spikes, synapses and counters under board timing, given time enough", async () => {
    const ideal = await run(mapping, { timeScaleFactor: 100 });
    const board = await run(mapping, { timeScaleFactor: 100, timing: "board" });
    for (const core of board.record.cores) delete core.provenance.Max_filled_size_input_buffer;
    expect({ ...board, host: ideal.host }).toEqual(ideal);
  });
});

describe("dopamine", () => {
  const [tauC, tauD, dose, tauPlus] = [1000, 200, 0.125, 10];
  function pairing(receptor_type, dopamineAt, first = 0) {
    const synapse = { type: "Neuromodulation", weight: dose, tau_c: tauC, tau_d: tauD, w_max: 20 };
    const learning = pairs({ tau_plus: tauPlus, tau_minus: 12, A_plus: 1, A_minus: 1 }, { w_max: 20 });
    return map({
      timestep_ms: 1,
      populations: [
        spikesAt("pre", [100, 1000]),
        spikesAt("teacher", [102]),
        spikesAt("dopamine", dopamineAt),
        { label: "post", size: 1, cell_type: "IF_curr_delta", parameters: { v_thresh: -30 } },
      ],
      projections: [
        { pre: "pre", post: "post", connector: allToAll, synapse: { ...learning, weight: first } },
        { pre: "teacher", post: "post", connector: allToAll, synapse: { weight: 40 } },
        { pre: "dopamine", post: "post", connector: allToAll, receptor_type, synapse },
      ],
      record: [{ population: "post", variables: "spikes" }],
      steps: [{ op: "run", ms: 1010 }],
    });
  }

  test.each([
    ["reward", 1, 0],
    ["punishment", -1, 18],
  ])("as a %s moves a weight by the integral of eligibility times dopamine", async (kind, sign, first) => {
    const mapping = pairing(kind, [200], first);
    const { connections, recorded } = await run(mapping, EXACT);
    // Both events reach the synapse one delay late.
    const [paired, dosed] = [recorded[0][3].spikes.ticks[0] + 1, 201];
    const eligibility = Math.exp(-(paired - 100) / tauPlus) * Math.exp(-(dosed - paired) / tauC);
    const tau = 1 / (1 / tauC + 1 / tauD);
    const change = sign * eligibility * dose * tau * (1 - Math.exp(-(1000 - dosed) / tau));
    expect(Math.abs(change)).toBeGreaterThan(10);
    expect(connections[0].weights[0]).toBeCloseTo(first + change, 9);
    expect(connections[2].weights[0]).toBe(dose);
    // The board's table of the eligibility has one entry for 16 ticks, which is 1.6% of tau_c.
    expect(Math.abs((await run(mapping)).connections[0].weights[0] - first - change)).toBeLessThan(
      0.016 * Math.abs(change),
    );
  });

  test("is needed for a pairing to change anything", async () => {
    expect((await run(pairing("reward", [], 3))).connections[0].weights[0]).toBe(3);
  });
});

describe("a weight changer", () => {
  function changed(change, changesAt, spikes) {
    const synapse = { type: "WeightChangeable", weight_min: 0.25, weight_max: 4, weight: 2 };
    return map({
      timestep_ms: 1,
      populations: [
        spikesAt("pre", spikes, 2),
        spikesAt("changer", [changesAt, []], 2),
        { label: "post", size: 2, cell_type: "IF_curr_exp" },
      ],
      projections: [
        { label: "changed", pre: "pre", post: "post", connector: allToAll, synapse },
        {
          ...{ pre: "changer", post: "post", connector: oneToOne },
          synapse: { type: "WeightChanger", projection: "changed", weight_change: change },
        },
      ],
      steps: [{ op: "run", ms: 50 }],
    });
  }

  test.each([
    ["raises the synapse that it names", 0.5, [5, 6], [10], 3],
    ["lowers it", -0.5, [5], [10], 1.5],
    ["stops at the upper limit", 1.5, [5, 6], [10], 4],
    ["stops at the lower limit", -1.5, [5, 6], [10], 0.25],
    ["waits for the synapse's next spike", 0.5, [5, 15], [10], 2.5],
  ])("%s", async (_, change, changesAt, spikes, weight) => {
    const { connections } = await run(changed(change, changesAt, spikes));
    expect([...connections[0].weights]).toEqual([weight, 2, 2, 2]);
    expect([...connections[1].weights]).toEqual([change, change]);
  });

  test.each(["ideal", "board"])(
    "hears a spike array's last neuron first, under %s timing",
    async (timing) => {
      // Of these 17 changes, the one that came first is pushed out.
      const ticks = [1, 2, 3, 4, 5, 6, 7, 8];
      const synapse = { type: "WeightChangeable", weight_min: 0, weight_max: 4, weight: 1 };
      const changer = { type: "WeightChanger", projection: "changed", weight_change: 0.125 };
      const mapping = map({
        timestep_ms: 1,
        populations: [
          spikesAt("pre", [20], 2),
          spikesAt("changer", [[...ticks, 9], ticks], 2),
          { label: "post", size: 1, cell_type: "IF_curr_exp" },
        ],
        projections: [
          { label: "changed", pre: "pre", post: "post", connector: allToAll, synapse },
          { pre: "changer", post: "post", connector: allToAll, synapse: changer },
        ],
        steps: [{ op: "run", ms: 30 }],
      });
      expect([...(await run(mapping, { timing })).connections[0].weights]).toEqual([1 + 9 / 8, 1 + 7 / 8]);
    },
  );

  test("loses the oldest of more than 16 waiting changes, and counts them", async () => {
    const twenty = Array.from({ length: 20 }, (_, i) => i + 1);
    const { connections, record } = await run(changed(0.0625, twenty, [30]));
    expect(connections[0].weights[0]).toBe(3);
    expect(record.projections[0].dynamics.lostChanges).toBe(4);
  });
});

describe("rewiring", () => {
  function growing(synapse, options = {}) {
    const { connector = chance(0), sources = spikesAt("pre", [], 50), targets = 50, ms = 500 } = options;
    const { quirks = "mend", others = [] } = options;
    const input = (source) => ({
      pre: source.label,
      post: "post",
      connector: oneToOne,
      synapse: { weight: 1 },
    });
    const network = {
      timestep_ms: 1,
      populations: [sources, { label: "post", size: targets, cell_type: "IF_curr_exp" }, ...others],
      projections: [{ pre: "pre", post: "post", connector, synapse }, ...others.map(input)],
      record: [{ population: "post", variables: "all" }],
      steps: [{ op: "run", ms }],
    };
    return map(network, { quirks });
  }
  const pairsOf = ({ pre, post }) => Array.from(pre, (source, i) => `${source} ${post[i]}`);

  test("fills every slot, with the first weight and a delay in the range", async () => {
    const synapse = rewired({ s_max: 4, initial_weight: 0.5, initial_delay: [2, 5] });
    const rows = rowsOf((await run(growing(synapse, { sources: spikesAt("pre", [], 500) }))).connections[0]);
    expect(rows.map(([, post]) => post).sort((a, b) => a - b)).toEqual(
      Array.from({ length: 200 }, (_, i) => i >> 2),
    );
    expect(new Set(rows.map(([, , weight, delay]) => `${weight} ${delay}`))).toEqual(
      new Set(["0.5 2", "0.5 3", "0.5 4"]),
    );
  });

  test.each([
    [10000, 1000],
    [2500, 200],
    [300, 33],
  ])("at %d Hz makes %d attempts in 100 ticks", async (f_rew, attempts) => {
    const flipping = rewired({ f_rew, s_max: 60, elimination: { prob_elim_potentiated: 1 } });
    const { record } = await run(growing(flipping, { ms: 100 }));
    expect(total(record.cores, "Number_of_rewires")).toBe(attempts);
  });

  test("records events that lead from the first synapses to the last", async () => {
    const synapse = rewired({ s_max: 6, elimination: { prob_elim_potentiated: 0.3 } });
    const { connections, recorded, record } = await run(growing(synapse, { connector: oneToOne }));
    const present = Array.from({ length: 50 }, (_, i) => `${i} ${i}`);
    const { rewiring } = recorded[0][1];
    for (const [i, pair] of pairsOf(rewiring).entries()) {
      if (rewiring.formed[i]) present.push(pair);
      else expect(present.splice(present.indexOf(pair), 1)).toEqual([pair]);
    }
    expect(present.sort()).toEqual(pairsOf(connections[0]).sort());
    const counts = record.projections[0].dynamics.rewiring;
    expect([sum(counts.formed.values), counts.synapses]).toEqual([sum(rewiring.formed), present.length]);
  });

  test("makes a synapse that delivers from its tick on", async () => {
    const sources = spikesAt("pre", [3, 20]);
    const synapse = rewired({ s_max: 1, f_rew: 100, initial_weight: 2, initial_delay: 4 });
    const [{ signals, rewiring }] = (
      await run(growing(synapse, { sources, targets: 1, ms: 30 }))
    ).recorded[0].slice(1);
    expect([...rewiring.ticks]).toEqual([9]);
    expect(signals.v.values.findIndex((v) => v > -65)).toBe(25);
  });

  test("joins two neurons only once without replacement", async () => {
    const few = { sources: spikesAt("pre", [], 3), targets: 4 };
    const made = async (with_replacement) =>
      pairsOf((await run(growing(rewired({ with_replacement }), few))).connections[0]);
    expect(await made(false)).toHaveLength(12);
    // Here it is the rows that fill: each of three sources has 32 synapses.
    expect(await made(true)).toHaveLength(96);
  });

  test("takes the partners of LastNeuronSelection from the sources that fire", async () => {
    const sources = spikesAt("pre", [[], [10], [], [200], []], 5);
    const synapse = rewired({ partner_selection: { type: "LastNeuronSelection" }, s_max: 250, f_rew: 1000 });
    const { ticks, pre } = (await run(growing(synapse, { sources, ms: 300 }))).recorded[0][1].rewiring;
    expect(ticks[0]).toBe(11);
    expect(new Set(Array.from(ticks, (tick, i) => `${tick > 200} ${pre[i]}`))).toEqual(
      new Set(["false 1", "true 3"]),
    );
  });

  test.each([
    ["mend", [1, 3, 4, 12]],
    ["keep", [1, 3, 4, 5, 8]],
  ])("under --quirks %s finds these within a distance of 1 on a grid", async (quirks, near) => {
    const formation = { grid: [4, 4], sigma_form_forward: 0.25 };
    const synapse = rewired({ formation, f_rew: 1e6, s_max: 16, with_replacement: false });
    const { pre } = (await run(growing(synapse, { sources: spikesAt("pre", [], 16), targets: 1, quirks })))
      .connections[0];
    expect([...pre]).toEqual([0, ...near]);
  });

  test.each([
    ["mend", 2],
    ["keep", 1],
  ])("under --quirks %s keeps %d of two synapses that form in one row in a tick", async (quirks, kept) => {
    const synapse = rewired({ f_rew: 2000, s_max: 200 });
    const { connections, recorded, record } = await run(
      growing(synapse, { sources: spikesAt("pre", []), ms: 1, quirks }),
    );
    expect([recorded[0][1].rewiring.ticks.length, connections[0].pre.length]).toEqual([2, kept]);
    expect(record.projections[0].dynamics.rewiring.overwritten).toBe(1);
  });

  test.each([
    ["mend", "a source", spikesAt("other", [1], 50), true],
    ["keep", "a source", spikesAt("other", [1], 50), false],
    ["keep", "a Poisson source without packets", poisson("other", 50, 200), true],
  ])(
    "under --quirks %s, and beside %s that is not rewired, hears it or not",
    async (quirks, _, source, isHeard) => {
      const { recorded, connections } = await run(growing(rewired(), { ms: 10, others: [source], quirks }));
      expect(recorded[0][1].signals.v.values.some((v) => v > -65)).toBe(isHeard);
      expect(connections[1].pre).toHaveLength(50);
    },
  );

  test("eliminates by weight", async () => {
    const connections = Array.from({ length: 20 }, (_, i) => [i, i, i % 2 ? 0.25 : 0.5, 1]);
    const elimination = { threshold: 0.5, prob_elim_depressed: 1 };
    const synapse = rewired({ s_max: 2, formation: { p_form_forward: 0 }, elimination });
    const left = (await run(growing(synapse, { connector: { type: "FromListConnector", connections } })))
      .connections[0];
    expect(rowsOf(left)).toEqual(connections.filter((_, i) => i % 2 === 0));
  });

  test("refuses more first synapses than there are slots", async () => {
    await expect(run(growing(rewired({ weight: 1 }), { connector: allToAll }))).rejects.toThrow(
      /neuron 0 .* s_max of 32/,
    );
  });

  test.each([
    ["SpikePairRule", {}],
    ["PfisterSpikeTriplet", { tau_plus: 16, tau_minus: 33, tau_x: 100, tau_y: 125 }],
    ["RecurrentRule", { accumulator_potentiation: 2, accumulator_depression: -2 }],
  ])("that changes nothing leaves %s to learn as it does alone", async (type, parameters) => {
    const learning = {
      ...pairs({ type, A_plus: 0.1, A_minus: 0.1, ...parameters }, { w_max: 2 }),
      weight: 1,
      delay: 3,
    };
    const still = rewired({ formation: { p_form_forward: 0 }, ...learning, type: "StructuralMechanismSTDP" });
    const [alone, withRewiring] = await Promise.all(
      [learning, still].map((synapse) =>
        run(growing(synapse, { connector: chance(0.3), sources: poisson("pre", 30, 40) })),
      ),
    );
    expect(new Set(alone.connections[0].weights).size).toBeGreaterThan(5);
    expect(withRewiring.connections).toEqual(alone.connections);
  });
});
