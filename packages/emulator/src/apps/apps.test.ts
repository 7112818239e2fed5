import { describe, expect, test } from "vitest";
import { allToAll, contextOf, map, projection } from "../board.fixture.ts";
import { loadThread } from "../host/load-thread.ts";
import { APPS, appOf } from "./apps.ts";

/** For each application: a population whose cores run it, given a projection with this delay. */
const EXAMPLES = {
  neuron: { population: { cell_type: "IF_curr_exp", parameters: { i_offset: 2 } }, delay: 1 },
  poisson: { population: { cell_type: "SpikeSourcePoisson", parameters: { rate: 200 } }, delay: 1 },
  array: { population: { cell_type: "SpikeSourceArray", parameters: { spike_times: [3, 3, 70] } }, delay: 1 },
  injector: { population: { cell_type: "SpikeInjector" }, delay: 1 },
  delay: { population: { cell_type: "SpikeInjector" }, delay: 40 },
  synapse: { population: { cell_type: "IF_curr_exp", synapse_cores: 2 }, delay: 1, toolchain: 7 },
};
const SIZE = 10;
const TICKS = 100;

/** Loads an application's example, and gives its group, its mapped cores and a way to run it by itself. */
function load(name, neuronsPerCore) {
  const { population, delay, toolchain = 4 } = EXAMPLES[name];
  const network = {
    timestep_ms: 1,
    populations: [
      { label: "tested", size: SIZE, neurons_per_core: neuronsPerCore, ...population },
      { label: "target", size: 1, cell_type: "IF_curr_exp" },
    ],
    projections: [projection("tested", "target", allToAll, 1, delay)],
  };
  const mapping = map(network, { toolchain });
  const runsIt = (core) => core.population === 0 && appOf(mapping, core) === name;
  const placed = [...mapping.cores.keys()].filter((core) => runsIt(mapping.cores[core]));

  const clock = { segment: 0, tick: 0, elapsed: 0 };
  let sent = [];
  let updating = -1;
  const write = (key, count) => sent.push({ core: updating, tick: clock.tick, key, count });
  const { groups, fabric } = loadThread(contextOf(mapping, { timing: "board" }), clock, { write });
  const group = groups[0].find(({ cores }) => placed.includes(cores[0].localCore));

  /** In two ticks, one of them near the end, every neuron gets live input and every core every packet. */
  function stimulate(tick) {
    if (tick !== 5 && tick !== TICKS - 2) return;
    for (let key = 0; key < SIZE; key++) {
      group.input?.(key, name === "poisson" ? 500 : undefined);
      for (const core of group.cores)
        core.receive?.({ key, route: fabric.routeOf[key], count: 2, tick }, tick);
    }
  }

  function run(between = () => {}) {
    sent = [];
    group.reset(0);
    for (clock.tick = 0; clock.tick < TICKS; clock.tick++, clock.elapsed++) {
      between(clock.tick);
      stimulate(clock.tick);
      for (const core of group.cores) {
        updating = core.localCore;
        core.update(clock.tick);
        for (const { key, count } of core.takeSent?.() ?? []) write(key, count);
      }
    }
    return sent;
  }
  return { group, placed, fabric, run };
}

const spikesOf = (sent) =>
  sent.map(({ tick, key, count }) => [tick, key, count]).sort((a, b) => a[0] - b[0] || a[1] - b[1]);

describe.each(Object.keys(APPS))("the %s application", (name) => {
  test("runs on each of its cores, which sends under its own keys alone", () => {
    const { group, placed, fabric, run } = load(name, 4);
    expect(group.cores.map(({ localCore }) => localCore)).toEqual(placed);
    const sent = run();
    expect(new Set(sent.map(({ core }) => core))).toEqual(new Set(name === "synapse" ? [] : placed));
    expect(sent.map(({ key }) => fabric.routes[fabric.routeOf[key]].sender)).toEqual(
      sent.map(({ core }) => core),
    );
  });

  test("sends the same however its population is sliced", () => {
    expect(spikesOf(load(name, 3).run())).toEqual(spikesOf(load(name, SIZE).run()));
  });

  test("forgets its state and its input when it is reset", () => {
    const { run } = load(name, 4);
    expect(run()).toEqual(run());
  });

  test("is not disturbed by a step that changes nothing", () => {
    const { group, run } = load(name, 4);
    const change = (tick) => tick === 20 && group.change?.({ op: "currents", currentSources: [] }, tick);
    expect(run(change)).toEqual(run());
  });
});
