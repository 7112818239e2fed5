import { describe, expect, test } from "vitest";
import { BACKENDS } from "./backends.ts";
import { planFor, TestCore } from "./core.fixture.ts";

describe.each(Object.entries(BACKENDS))("%s, against figures from boards", (_, create) => {
  // Unconnected cells of Sen-Bhattacharya et al. 2018, whose authors kept the board's voltages.
  test.each([
    ["STN", [0.005, 0.265, 2, 0], [-60, -15.9], [-1966672, -2243529], 4, [1567, 4247, 6930, 9611]],
    ["SNr", [0.005, 0.32, 2, 0], [-70, -22.4], [-2267376, -2232959], 15, [40, 83, 151, 506]],
    ["GPe", [0.005, 0.585, 4, -40], [-70, -40.95], [-2335520, -2576188], 0, []],
    ["FSI", [0.1, 0.2, 8, 2], [-70, -14], [-2287739, -2203261], 0, []],
  ])("a lone %s cell under toolchain 4", (_, [a, b, d, i_offset], [v, u], voltages, count, first) => {
    const plan = planFor("Izhikevich_cond", { toolchain: 4, shared: { a, b, d, i_offset } });
    const core = new TestCore(plan, create()).start({ v: [v], u: [u] });
    const samples: number[] = [];
    const spikes: number[] = [];
    for (let tick = 0; tick < 10_000; tick++) {
      if (core.tick().length > 0) spikes.push(tick);
      samples.push(core.raw("sample.v"));
    }
    expect([samples[1], samples[9999]]).toEqual(voltages);
    expect([spikes.length, spikes.slice(0, 4)]).toEqual([count, first]);
  });

  test("the first response of a synfire cell of 2017", () => {
    const plan = planFor("IF_curr_exp", { toolchain: 4, timestepMs: 1, shared: { cm: 0.25 } });
    const core = new TestCore(plan, create()).start();
    core.tick();
    core.deliver(0, 2);
    core.tick();
    expect([core.raw("sample.gsyn_exc"), core.raw("sample.v"), core.raw("v")]).toEqual([
      59398, -2129920, -1898041,
    ]);
  });
});
