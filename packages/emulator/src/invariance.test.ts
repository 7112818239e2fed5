import { BACKENDS } from "@vspin/compiler";
import { describe, expect, test } from "vitest";
import { map, mixedNetwork, run, total } from "./board.fixture.ts";

describe.each([
  { toolchain: 7, shortestDelay: 1 },
  { toolchain: 7, shortestDelay: 7 },
  { toolchain: 4, shortestDelay: 7 },
])("toolchain $toolchain, delays from $shortestDelay ms", ({ toolchain, shortestDelay }) => {
  const network = mixedNetwork(shortestDelay);
  const mapping = map(network, { toolchain, neuronsPerCore: toolchain === 7 ? 256 : 40 });

  test("threads change nothing, board time included", async () => {
    const inline = await run(mapping);
    expect(inline.record.populations.every(({ spikes }) => spikes > 0)).toBe(true);
    expect(mapping.cores.some(({ kind }) => kind === "delay")).toBe(true);
    for (const threads of [2, 5]) {
      const { host, ...rest } = await run(mapping, { threads });
      expect(host.threads).toBe(threads);
      expect({ ...rest, host: inline.host }).toEqual(inline);
    }
  });

  test("slicing, placer and dead parts do not change spikes or voltages; the seed does", async () => {
    const { record, recorded } = await run(mapping);
    const others = [
      map(network, { toolchain, neuronsPerCore: 7 }),
      map(
        network,
        { toolchain, neuronsPerCore: 3, placer: "traffic" },
        { downChips: "0,1:1,1", downLinks: "1,0,0" },
      ),
    ];
    for (const other of others) {
      const result = await run(other);
      expect(result.record.spikeDigest).toBe(record.spikeDigest);
      expect(result.recorded).toEqual(recorded);
    }
    expect((await run(mapping, { seed: 2 })).record.spikeDigest).not.toBe(record.spikeDigest);
  });

  test("the shortcuts of ideal timing give the plain path's spikes, weights and counters", async () => {
    const fast = await run(mapping, { timeScaleFactor: 100 });
    const plain = await run(mapping, { timeScaleFactor: 100, timing: "board" });
    expect(total(plain.record.cores, "Number_of_late_spikes")).toBe(0);
    for (const core of plain.record.cores) delete core.provenance.Max_filled_size_input_buffer;
    expect(plain.record).toEqual(fast.record);
    expect(plain.recorded).toEqual(fast.recorded);
    expect(plain.connections).toEqual(fast.connections);
  });
});

test("the interpreter, which checks for overflow, gives the kernels' spikes", async () => {
  const mapping = map({ ...mixedNetwork(), steps: [{ op: "run", ms: 80 }] });
  const checked = await run(mapping, { checkOverflow: true });
  expect(checked.record).toEqual((await run(mapping)).record);
});

test("every back end gives the same run on any thread, and the interpreter compiles no cell or rule", async () => {
  const mapping = map({ ...mixedNetwork(), steps: [{ op: "run", ms: 80 }] });
  const isLoop = (key) => key.startsWith("@vspin/emulator/loops/");
  const results = [];
  // The native one needs a C compiler, and is tested with the system.
  for (const backend of Object.keys(BACKENDS).filter((name) => name !== "native")) {
    const kernelCache = new Map();
    for (const threads of [0, 2])
      results.push({ ...(await run(mapping, { backend, threads, kernelCache })), host: null });
    expect([...kernelCache.keys()].every(isLoop)).toBe(backend === "interpreter");
  }
  for (const result of results.slice(1)) expect(result).toEqual(results[0]);
});
