import { parseNetwork } from "@vspin/network";
import { type MapDocument, mapDocument } from "@vspin/profiler";
import { simulate } from "@vspin/simulator";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { cells, chance, link, ONE_TO_ONE, poisson } from "../../packages/mapper/src/networks.fixture.ts";
import { randomMachine, randomNetwork } from "../../packages/mapper/src/random-case.fixture.ts";
import { scratchFolder } from "../scratch.ts";
import { vspin, vspinJson } from "../vspin.ts";

const scratch = scratchFolder();

describe("vspin map", () => {
  it("puts the basal ganglia on the paper's cores, and maps it under toolchain 7 too", () => {
    const map = (...flags: string[]) => vspinJson<MapDocument>(["map", "basal-ganglia", ...flags]);
    expect(map()).toMatchObject({
      neurons: 8043,
      synapses: 2_054_018,
      chips: 7,
      cores: { neuron: 42, source: 6, delay: 48, total: 96 },
    });
    expect(map("--set", "channels=1").cores.total).toBe(32);
    expect(map("--toolchain", "7").cores.delay).toBe(6);
  });

  it("holds the full microcircuit within every budget", () => {
    const { budgets, neurons, placements } = vspinJson<MapDocument>(["map", "microcircuit"]);
    expect(neurons).toBe(77_169);
    expect(Object.values(budgets).map((fullest) => fullest && fullest.used <= fullest.limit)).toEqual([
      true,
      true,
      true,
      true,
    ]);
    expect(new Set(placements.map(({ x, y, p }) => `${x},${y},${p}`)).size).toBe(placements.length);
  });

  it("draws the board and names what loads the busiest link", () => {
    const path = scratch.write("two.json", {
      timestep_ms: 1,
      populations: [
        { ...poisson("in", 100, 1), placement: { x: 0, y: 0 } },
        cells("out", 100, { placement: { x: 2, y: 0 } }),
      ],
      projections: [{ ...link("in", "out", ONE_TO_ONE), label: "drive" }],
    });
    const { stdout, status } = vspin(["map", path]);
    expect(status).toBe(0);
    expect(stdout).toMatch(/^0 +A +- +· +- +B /m);
    expect(stdout).toMatch(/^link \(0, 0\) E +100 +drive$/m);
    expect(stdout).toMatch(/2 hops on average.*Mapped in .*partition/s);
  });

  it("exits 3 with the figures when the machine is too small", () => {
    const { status, stderr, stdout } = vspin(["map", "basal-ganglia", "--machine", "spinn3", "--json"]);
    expect([status, stdout]).toEqual([3, ""]);
    expect(stderr).toMatch(/needs 96 cores, 48 of them for delays, and there are 68/);
  });
});

it("gives the same spikes with either placer and any dead parts", async () => {
  let driven = 0;
  const property = fc.asyncProperty(randomNetwork, randomMachine, async (file, { size: _, ...faults }) => {
    const drive = link("p0", "p1", chance(0.5), { weight: 3 });
    const network = parseNetwork({
      ...file,
      timestep_ms: 1,
      projections: [drive, ...(file.projections ?? [])],
    });
    const options = { seed: 1, time: 200, threads: 0 };
    const plain = await simulate(network, options);
    driven += Number(plain.record.populations[1].spikes > 0);
    for (const placer of ["pacman", "traffic"] as const) {
      const { record } = await simulate(network, { ...options, ...faults, placer });
      expect([record.spikeDigest, record.synapticEvents]).toEqual([
        plain.record.spikeDigest,
        plain.record.synapticEvents,
      ]);
    }
  });
  await fc.assert(property, { seed: 5, numRuns: 10 });
  expect(driven).toBeGreaterThan(5);
});

it("measures the traffic that it expects, where the rates are known", async () => {
  const network = parseNetwork({
    timestep_ms: 1,
    populations: [poisson("in", 1000, 20), cells("out", 2000)],
    projections: [link("in", "out", chance(0.01), { weight: 0.001, delay: 200 })],
  });
  const { mapping, record } = await simulate(network, {
    seed: 1,
    time: 5000,
    threads: 0,
    neuronsPerCore: 50,
  });
  const document = mapDocument(mapping, record);
  // The delay cores are silent for the first 128 of 5,000 ms.
  const near = (measured: number | undefined, expected: number) =>
    expect((measured ?? 0) / expected).toBeCloseTo(1, 1);
  near(document.measured_link_packets_per_s, document.link_packets_per_s);
  expect(document.busiest_links.length + document.busiest_chips.length).toBeGreaterThan(5);
  for (const spot of [...document.busiest_links, ...document.busiest_chips])
    near(spot.measured_packets_per_s, spot.packets_per_s);
  near(document.populations[0].measured_rate_hz, 20);
});
