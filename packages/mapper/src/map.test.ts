import { FitError, PLACERS } from "@vspin/base";
import { bootMachine } from "@vspin/machine";
import { createWiring, delayTicks } from "@vspin/network";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { mapNetwork, mapOnEnoughBoards } from "./map.ts";
import {
  ALL_TO_ALL,
  cells,
  chance,
  link,
  mapped,
  networkOf,
  ONE_TO_ONE,
  poisson,
  shuffledRing,
} from "./networks.fixture.ts";
import { randomMachine, randomNetwork } from "./random-case.fixture.ts";
import { expectedTraffic, totalLinkLoad } from "./route/traffic.ts";
import type { Mapping, PlacedCore } from "./types.ts";
import { deliver } from "./walk.fixture.ts";

const nameOf = ({ chip, p }: PlacedCore) => `${chip}:${p}`;
const loadOf = (mapping: Mapping) => totalLinkLoad(expectedTraffic(mapping));

function expectWithinBudgets({ machine, cores, tables, network }: Mapping): void {
  expect(new Set(cores.map(nameOf)).size).toBe(cores.length);
  expect(cores.filter(({ chip, p }) => !machine.chips[chip].applicationCores.includes(p))).toEqual([]);
  expect(cores.filter(({ dtcmBytes }) => dtcmBytes > machine.dtcmBytes)).toEqual([]);
  const sdram = machine.chips.map(() => 0);
  for (const { chip, sdramBytes } of cores) sdram[chip] += sdramBytes;
  expect(
    machine.chips.filter((chip, i) => sdram[i] > chip.sdramBytes || tables[i].length > chip.routingEntries),
  ).toEqual([]);
  const held = network.populations.map(() => 0);
  for (const { kind, population, first, last } of cores)
    if (kind !== "delay" && first === held[population]) held[population] = last + 1;
  expect(held).toEqual(network.populations.map(({ size }) => size));
}

/** By core, who must get its spikes: worked out from drawn synapses, and from the rule for random connectors. */
function wantedTargets({ network, cores, populations, projections, toolchain }: Mapping): Set<string>[] {
  const wanted = cores.map(() => new Set<string>());
  const coresOf = (population: number, delay: boolean) =>
    [...cores.keys()].filter(
      (i) => cores[i].population === population && (cores[i].kind === "delay") === delay,
    );
  network.projections.forEach(({ pre, post, connector }, index) => {
    const [direct, delayed, targets] = [coresOf(pre, false), coresOf(pre, true), coresOf(post, false)];
    const { minDelayTicks, maxDelayTicks, expectedSynapses } = projections[index];
    const ends = [toolchain.version === 7 ? 1 : minDelayTicks, maxDelayTicks];
    if (expectedSynapses === 0) return;
    const ring = 2 ** populations[post].delayBits;
    const connect = (sender: number, target: number, ticks: number) =>
      wanted[(ticks > ring ? delayed : direct)[sender]].add(nameOf(cores[targets[target]]));
    const wiring = createWiring(network, index, 1);
    for (let neuron = 0; neuron < network.populations[post].size; neuron++) {
      const target = Math.floor(neuron / populations[post].neuronsPerCore);
      for (let synapse = wiring.draw(neuron, false) - 1; synapse >= 0; synapse--) {
        const sender = Math.floor(wiring.sources[synapse] / populations[pre].neuronsPerCore);
        const ticks = delayTicks(wiring.delays[synapse], network.timestepMs);
        if (ticks < minDelayTicks || ticks > maxDelayTicks)
          throw new Error(`delay ${ticks} is out of bounds`);
        const drawn = connector.type === "FromListConnector" && toolchain.version === 4 ? [ticks] : ends;
        for (const delay of drawn) connect(sender, target, delay);
      }
    }
    if (maxDelayTicks > ring) {
      expect(Math.floor((maxDelayTicks - 1) / populations[pre].stageTicks)).toBeLessThanOrEqual(
        populations[pre].delayStages,
      );
      expect(populations[pre].stageTicks).toBeLessThanOrEqual(ring);
      for (const [sender, core] of direct.entries()) wanted[core].add(nameOf(cores[delayed[sender]]));
    }
    if (connector.type === "FromListConnector" || connector.type === "OneToOneConnector") return;
    for (const sender of direct.keys()) {
      for (const target of targets.keys()) for (const ticks of ends) connect(sender, target, ticks);
    }
  });
  return wanted;
}

function expectExactDelivery(mapping: Mapping, wanted = wantedTargets(mapping)): void {
  const { sent, links, meanHops, maxHops } = expectedTraffic(mapping);
  let [packets, hops, farthest] = [0, 0, 0];
  const walked = new Float64Array(links.length);
  mapping.cores.forEach(({ key, mask, chip, kind, population, first, last }, index) => {
    expect(key === null).toBe(wanted[index].size === 0);
    if (key === null) return;
    const stages = kind === "delay" ? mapping.populations[population].delayStages : 1;
    const lastKey = key + stages * (last - first + 1) * 2 ** mapping.toolchain.colourBits - 1;
    expect((lastKey & mask) >>> 0).toBe(key);
    const { reached, ports, hopsToTargets } = deliver(mapping, chip, key);
    expect(reached.join()).toBe([...wanted[index]].sort().join());
    expect(deliver(mapping, chip, lastKey).reached.join()).toBe(reached.join());
    for (const port of ports) walked[port] += sent[index];
    for (const taken of hopsToTargets) {
      packets += sent[index];
      hops += sent[index] * taken;
      farthest = Math.max(farthest, taken);
    }
  });
  expect([meanHops, maxHops]).toEqual([expect.closeTo(hops / (packets || 1), 6), farthest]);
  expect(walked.every((load, port) => Math.abs(load - links[port]) < 1e-3)).toBe(true);
}

/** The same machine with tables one entry shorter than the longest of a mapping. */
function withShorterTables({ machine, tables }: Mapping) {
  const routingEntries = Math.max(...tables.map((table) => table.length)) - 1;
  return { ...machine, chips: machine.chips.map((chip) => ({ ...chip, routingEntries })) };
}

describe.each(PLACERS)("the %s placer", (placer) => {
  it("keeps every budget and delivers every key exactly, on random networks and faults", () => {
    let compressed = 0;
    const property = fc.property(randomNetwork, randomMachine, (file, faults) => {
      const mapping = mapped(file, { placer }, faults);
      expectWithinBudgets(mapping);
      expectExactDelivery(mapping);
      let squeezed: Mapping;
      try {
        squeezed = mapNetwork(mapping.network, withShorterTables(mapping), { placer });
      } catch (error) {
        expect((error as FitError).message).toMatch(/even after compression/);
        return;
      }
      compressed += Number(
        squeezed.tables.some((table, chip) => table.length < squeezed.uncompressedEntries[chip]),
      );
      expectWithinBudgets(squeezed);
      expectExactDelivery(squeezed);
    });
    fc.assert(property, { seed: 3, numRuns: 40 });
    expect(compressed).toBeGreaterThan(10);
  });

  it("honours fixed chips and cores", () => {
    const { cores, machine } = mapped(
      {
        populations: [
          cells("free", 3000),
          cells("chip", 600, { placement: { x: 4, y: 4 } }),
          cells("core", 300, { placement: { x: 4, y: 4, p: 3 } }),
        ],
        projections: [link("free", "chip", chance(0.1)), link("core", "free", chance(0.1), { delay: 50 })],
      },
      { placer },
    );
    const fixed = cores.filter(({ population, kind }) => population > 0 && kind === "neuron");
    expect(fixed.map(({ chip }) => [machine.chips[chip].x, machine.chips[chip].y])).toEqual(
      Array(5).fill([4, 4]),
    );
    expect(fixed.filter(({ population }) => population === 2).map(({ p }) => p)).toEqual([3, 4]);
    expect(new Set(cores.map(nameOf)).size).toBe(cores.length);
  });

  it("fills a board to its last core, and a chip only as far as its SDRAM goes", () => {
    expectWithinBudgets(
      mapped({ populations: [cells("a", 400), cells("b", 359)] }, { placer, neuronsPerCore: 1 }),
    );
    const heavy = mapped(
      {
        populations: [poisson("in", 30_000, 1), cells("out", 5000)],
        projections: [link("in", "out", ALL_TO_ALL)],
      },
      { placer },
    );
    expectWithinBudgets(heavy);
    expect(
      new Set(heavy.cores.filter(({ kind }) => kind === "neuron").map(({ chip }) => chip)).size,
    ).toBeGreaterThanOrEqual(7);
  });

  it("gives the same mapping every time", () => {
    expect(mapped(shuffledRing(40, 10), { placer }).cores).toEqual(
      mapped(shuffledRing(40, 10), { placer }).cores,
    );
  });
});

describe("placement", () => {
  it("spreads from chip (0, 0) by east, north-east and north, as the toolchain does", () => {
    const { cores, machine } = mapped(
      { populations: [cells("a", 50), cells("b", 13)] },
      { neuronsPerCore: 1 },
    );
    const chipsOf = (population: number) =>
      [...new Set(cores.filter((core) => core.population === population).map(({ chip }) => chip))].map(
        (chip) => `${machine.chips[chip].x},${machine.chips[chip].y}`,
      );
    expect([chipsOf(0), chipsOf(1)]).toEqual([
      ["0,0", "1,0", "1,1", "0,1"],
      ["0,1", "1,2"],
    ]);
  });

  it("by traffic at least halves the link load of a shuffled ring of 300", () => {
    const [pacman, traffic] = PLACERS.map((placer) => loadOf(mapped(shuffledRing(300, 100), { placer })));
    expect(traffic).toBeLessThan(pacman / 2);
  });

  it("by traffic is never worse, and changes no weight scale or delay bound", () => {
    const property = fc.property(randomNetwork, randomMachine, (file, faults) => {
      const [pacman, traffic] = PLACERS.map((placer) => mapped(file, { placer }, faults));
      expect(loadOf(traffic)).toBeLessThanOrEqual(loadOf(pacman));
      const invariants = ({ populations, projections }: Mapping) => [
        populations.map(({ ringShifts }) => ringShifts),
        projections.map(({ minDelayTicks, maxDelayTicks }) => [minDelayTicks, maxDelayTicks]),
      ];
      expect(invariants(mapped(file, { neuronsPerCore: 5 }, { boards: 3 }))).toEqual(invariants(traffic));
    });
    fc.assert(property, { seed: 4, numRuns: 20 });
  });

  it.each([
    [{ x: 2, y: 2 }, { downChips: "2,2" }, /chip \(2, 2\), which is dead/],
    [{ x: 7, y: 0 }, {}, /chip \(7, 0\), which this spinn5 machine lacks/],
    [{ x: 1, y: 0, p: 5 }, { downCores: "1,0,5" }, /core 5, which is dead, reserved or taken/],
    [{ x: 1, y: 0, p: 17 }, {}, /runs out of cores after 256 neurons/],
  ])("refuses the fixed place %o", (placement, faults, message) => {
    expect(() => mapped({ populations: [cells("a", 300, { placement })] }, {}, faults)).toThrow(message);
  });
});

describe("the size of the machine", () => {
  const large = networkOf({ populations: [cells("big", 200_000), cells("small", 10)] });

  it("is named when it is too small, with the boards that would do", () => {
    expect(() => mapNetwork(large, bootMachine({}))).toThrow(FitError);
    expect(() => mapNetwork(large, bootMachine({}))).toThrow(
      /needs 783 cores, and there are 759.*"big".*2 boards/,
    );
  });

  it("grows as needed, if the machine can", () => {
    expect(mapOnEnoughBoards(large, (boards) => bootMachine({ boards })).machine.boards).toBe(3);
    expect(() => mapOnEnoughBoards(large, (boards) => bootMachine({ machine: "spinn3", boards }))).toThrow(
      FitError,
    );
  });

  it("holds a million neurons with their sources and delays", () => {
    const network = networkOf({
      populations: [poisson("in", 1e5, 5), cells("a", 5e5), cells("b", 5e5)],
      projections: [
        link("in", "a", ONE_TO_ONE),
        link("a", "b", chance(1e-4), { delay: 40 }),
        link("b", "a", chance(1e-4)),
      ],
    });
    const mapping = mapOnEnoughBoards(network, (boards) => bootMachine({ boards }));
    expectWithinBudgets(mapping);
    const sender = mapping.cores.findLast(({ kind }) => kind === "delay") as PlacedCore;
    const targets = mapping.cores.filter(({ population }) => population === 2).map(nameOf);
    expect(deliver(mapping, sender.chip, sender.key as number).reached).toEqual(targets.sort());
  });

  it("is refused from one board's figures where no number of boards would do", () => {
    const network = networkOf({ populations: [cells("a", 2e6)], projections: [link("a", "a", chance(0.5))] });
    const booted: number[] = [];
    const boot = (boards: number) => bootMachine({ boards: booted[booted.push(boards) - 1] });
    expect(() => mapOnEnoughBoards(network, boot, { neuronsPerCore: 4 })).toThrow(/SDRAM.*times as large/);
    expect(booted).toEqual([1]);
  });

  it("is refused at once beyond any machine ever built", () => {
    expect(() => mapped({ populations: [cells("a", 1e8)] }, { neuronsPerCore: 1 })).toThrow(
      /largest SpiNNaker/,
    );
  });
});
