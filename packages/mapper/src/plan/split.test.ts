import { expect, it } from "vitest";
import { leadCores } from "../core-kinds.ts";
import { ALL_TO_ALL, cells, codesOf, link, mapped, ONE_TO_ONE, poisson } from "../networks.fixture.ts";

/** The toolchain takes each sender to bring a full core 30 Hz times 256 synapses, of the 13 million a second that it allows one. */
function fanIn(senders: number, target: object = {}, file: object = {}, options: object = {}) {
  return mapped(
    {
      timestep_ms: 0.1,
      populations: [cells("in", senders), cells("out", 200, target)],
      projections: [link("in", "out", ALL_TO_ALL)],
      ...file,
    },
    options,
  );
}
const countOf = ({ populations }: ReturnType<typeof mapped>) => populations.map((one) => one.synapseCores);

it("gives synapse cores to what has input at a step under 1 ms, by the synapses expected", () => {
  expect(countOf(fanIn(10))).toEqual([undefined, 1]);
  expect(countOf(fanIn(1692))).toEqual([undefined, 1]);
  expect(countOf(fanIn(1693))).toEqual([undefined, 2]);
  expect(countOf(fanIn(1693, {}, { time_scale_factor: 2 }))).toEqual([undefined, 1]);
  expect(countOf(fanIn(1693, {}, { timestep_ms: 1 }))).toEqual([undefined, undefined]);
});

it("follows a hint, as far as a chip and the toolchain can", () => {
  expect(countOf(fanIn(1693, { synapse_cores: 0 }))[1]).toBeUndefined();
  expect(countOf(fanIn(10, { synapse_cores: 5 }, { timestep_ms: 1 }))[1]).toBe(5);
  expect(() => fanIn(10, { synapse_cores: 16 })).toThrow(/"out" asks for 16 synapse cores.*room for 15/);
  const old = fanIn(10, { synapse_cores: 2 }, {}, { toolchain: 4 });
  expect([countOf(old)[1], codesOf(old)]).toEqual([undefined, ["synapse_cores_ignored"]]);
  const crowded = fanIn(40_000);
  expect([countOf(crowded)[1], codesOf(crowded)]).toEqual([15, ["synapse_cores_capped"]]);
});

it.each(["pacman", "traffic"] as const)("%s keeps what shares SDRAM on one chip", (placer) => {
  const mapping = mapped(
    {
      timestep_ms: 0.1,
      populations: [poisson("noise", 2000, 10), cells("a", 2000, { synapse_cores: 4 }), cells("b", 900)],
      projections: [
        link("noise", "a", ONE_TO_ONE, { delay: 0.1 }),
        link("a", "b", ALL_TO_ALL),
        link("b", "a", ALL_TO_ALL),
      ],
    },
    { placer },
  );
  const { cores } = mapping;
  const leads = leadCores(mapping);
  expect(leads.filter((lead, core) => lead !== core)).toHaveLength(8 + 8 * 4 + 4 * 2);
  expect(leads.map((lead) => cores[lead].chip)).toEqual(cores.map(({ chip }) => chip));
  expect(cores.filter(({ population, key }) => population === 0 && key !== null)).toEqual([]);
});

it("leaves toolchain 4 the cores that toolchain 7 keeps for itself", () => {
  const firstCore = (toolchain: 4 | 7) => mapped({ populations: [cells("a", 1)] }, { toolchain }).cores[0].p;
  expect([firstCore(4), firstCore(7)]).toEqual([1, 3]);
});
