import type { Warning } from "@vspin/base";
import type { RunDocument } from "@vspin/simulator";
import { expect, test } from "vitest";
import { command, commandJson } from "../in-process.ts";
import { scratchFolder } from "../scratch.ts";
import { CONNECTIONS, FILES, networkAround, type Source } from "./files.fixture.ts";

const scratch = scratchFolder();
for (const [name, content] of Object.entries(FILES)) scratch.write(name, content);
const around = (source: Source) => scratch.write("network.json", networkAround(source));

async function load(source: Source) {
  const out = scratch.path("t.vspin");
  const run = await commandJson<RunDocument>("run", around(source), "--json", "--weights", "--out", out);
  const { segments, projections } = JSON.parse((await command("export", out, "--weights")).stdout);
  const firing = Object.entries<number[]>(segments[0].s?.spikes ?? {}).filter(
    ([, times]) => times.length > 0,
  );
  return { read: projections.a_to_b ?? Object.fromEntries(firing), run };
}

const EVENTS = { 3: [0], 9: [12] };
const SPIKES = { 1: [27, 38], 6: [9] };

test.each<[Source, unknown, Record<string, RegExp>?]>([
  [{ connections: "pandas-numbered.csv" }, CONNECTIONS],
  [{ connections: "pandas-indexed.csv" }, CONNECTIONS],
  [{ retina: "size-line.txt" }, EVENTS, { time_unit_assumed: /as seconds/ }],
  [{ spikes: "pynn07-whole.spikes" }, SPIKES],
  [{ spikes: "pynn07-fractions.spikes" }, SPIKES],
  [{ connections: "pynn-numpy2.conn" }, CONNECTIONS],
  [{ connections: "pynn-python2.conn" }, CONNECTIONS],
  [{ connections: "both-signs.conn" }, CONNECTIONS, { weight_sign: /both signs/ }],
  [{ spikes: "gid.csv" }, SPIKES],
  [{ spikes: "sonata.csv" }, SPIKES],
  [{ spikes: "own-export.csv" }, SPIKES],
  [{ spikes: "seconds.csv" }, { 1: [1], 6: [1] }, { times_may_be_seconds: /within one step.*seconds/ }],
  [
    { spikes: "seconds.csv", options: { time_unit: "s" } },
    { 1: [38], 6: [9] },
  ],
  [
    { spikes: "time-then-neurons.spikes", options: { layout: "time_then_neurons" } },
    { 1: [4], 2: [3], 5: [3], 7: [3], 11: [9], 14: [9] },
  ],
  [
    { spikes: "row-per-neuron.csv", options: { layout: "row_per_neuron" } },
    { 0: [2, 14, 25], 1: [8, 19, 41] },
  ],
  [{ retina: "clock-reset.aedat" }, { 0: [0], 1: [4], 2: [4], 3: [13] }, { clock_reset: /event 3:/ }],
  [{ retina: "zero-stamp.aedat" }, { 1: [0], 2: [4], 3: [13] }, { stray_stamp: /event 1:/ }],
  [{ retina: "wrap-31.aedat" }, { 0: [0], 1: [4], 2: [13] }],
  [{ retina: "wrap-signed.csv" }, { 0: [0], 1: [13] }],
  [{ retina: "on-off.aedat", options: { polarity: "off" } }, { 9: [12] }],
  [
    { retina: "on-off.aedat", options: { polarity: "on" } },
    { 3: [0], 4: [26] },
  ],
  [{ retina: "on-off.aedat", options: { polarity: "off", keep_times: true } }, { 9: [16] }],
  [{ retina: "no-header.aedat" }, { 0: [0], 1: [4], 2: [13] }],
  [{ retina: "nmnist.bin", options: { sensor: { width: 34, height: 34 } } }, EVENTS],
  [{ retina: "davis346.aedat" }, EVENTS],
  [{ retina: "version31.aedat" }, EVENTS],
  [{ retina: "true-false.csv" }, EVENTS],
  [{ retina: "sized-header.csv" }, EVENTS, { time_unit_assumed: /as microseconds/ }],
])("%j", async (source, expected, warnings = {}) => {
  const { read, run } = await load(source);
  expect(read).toEqual(expected);
  // The network around a list of connections has no input.
  expect(run.warnings.filter(({ code }) => code !== "network_silent")).toEqual(
    Object.entries(warnings).map(([code, message]) => ({ code, message: expect.stringMatching(message) })),
  );
});

test.each([
  ["time-then-neurons.spikes", "time_then_neurons"],
  ["row-per-neuron.csv", "row_per_neuron"],
])("%s is refused with its layout named", async (spikes, layout) => {
  expect(await command("run", around({ spikes }))).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(layout),
  });
});

test("a run says what it read, and its run file keeps that", async () => {
  const { run } = await load({ spikes: "own-export.csv" });
  expect(run.files).toMatchObject([{ kind: "spikes", count: 3, neurons: 2, span_ms: [9, 38] }]);
  const summary =
    "(neuron, time): 3 spikes of 2 neurons, 9 to 38 ms. Passed over: 2 rows whose variable is not spikes.";
  expect((await command("run", scratch.path("t.vspin"))).stdout).toContain(summary);
  expect((await command("map", scratch.path("t.vspin"))).stdout).toContain(summary);
});

const boot = (name: string) =>
  commandJson<{ name: string; warnings: Warning[] }>("boot", "--json", "--config", scratch.path(name));

test("without a version, a configuration's size picks the board", async () => {
  expect(await boot("four-chips.cfg")).toEqual(await commandJson("boot", "spinn3", "--json"));
});

test.each([
  ["absent-core.cfg", "dead_part_absent", /"3,3,-18" has no effect: no chip has a core 18/],
  ["core-limit.cfg", "config_option_ignored", /core_limit has no effect/],
])("%s boots with a warning", async (name, code, message) => {
  expect((await boot(name)).warnings).toEqual([{ code, message: expect.stringMatching(message) }]);
});

test("the toolchain's report of a router is compressed", async () => {
  expect(await commandJson("compress", scratch.path("routing_table_3_4.rpt"), "--json")).toMatchObject({
    tables: [{ x: 3, y: 4, before: 2, after: 1 }],
  });
});

test("a line that is no row is refused under a header of words and spaces too", async () => {
  scratch.write("spoilt.txt", "timestamps population node_ids\nsee notes\n20.0 input 4\n");
  expect(await command("map", around({ spikes: "spoilt.txt" }))).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("spoilt.txt: line 2: this is under the header"),
  });
});
