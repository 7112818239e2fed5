// Nothing here is mocked: the system refuses the writes, and processes and threads are really ended.
import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { serialize } from "node:v8";
import { Random, streamSeed } from "@vspin/network";
import { readRun } from "@vspin/simulator";
import { beforeAll, beforeEach, describe, expect, test } from "vitest";
import { command } from "../in-process.ts";
import { PAGE_URL } from "../live.ts";
import { start, until } from "../processes.ts";
import { scratchFolder } from "../scratch.ts";

const KILLS = Number(process.env.VSPIN_KILLS ?? 4);
const EARLIER = "earlier results";
const RUNS = 40;

const scratch = scratchFolder();
const networkOf = (size: number) => ({
  timestep_ms: 1,
  populations: [
    { label: "in", size, cell_type: "SpikeSourcePoisson", parameters: { rate: 400 } },
    { label: "out", size, cell_type: "IF_curr_exp", parameters: { i_offset: 9 } },
  ],
  projections: [{ pre: "in", post: "out", connector: { type: "OneToOneConnector" }, synapse: { weight: 1 } }],
  record: [{ population: "out", variables: ["spikes", "v"] }],
});
const [net, small] = [500, 5].map((size) => scratch.write(`net-${size}.json`, networkOf(size)));
const saved = scratch.path("saved.vspin");
const RUN = ["run", net, "--seed", "1", "--time", "1500"];
const SWEEP = [
  ...["sweep", small, "--vary", "populations.in.parameters.rate=10:40:10", "--seeds", `${RUNS / 4}`],
  ...["--seed", "1", "--time", "100", "--threads", "2"],
];
const TABLE = [...SWEEP, "--out", "table.csv"];
const KEEPING = [...TABLE, "--keep-runs", "runs"];
/** Ends the first worker thread once a file of the working folder has 2,000 bytes, which shows that work is under way. */
const killsThread = scratch.write(
  "kill-thread.cjs",
  `const { readdirSync, statSync } = require("node:fs");
  const isUnderWay = (file) => file.isFile() && statSync(file.name, { throwIfNoEntry: false })?.size > 2000;
  process.once("worker", (thread) => {
    const watch = setInterval(() => {
      if (!readdirSync(".", { withFileTypes: true }).some(isUnderWay)) return;
      clearInterval(watch);
      thread.terminate();
    }, 1);
  });`,
);
const random = new Random(streamSeed(1, "moments"));
const expected = { plain: "", keeping: "" };

let cwd: string;
let folders = 0;
const pathOf = (name: string) => join(cwd, name);
/** A file that a running command may remove at any moment cannot be looked for first, and then read. */
function textOf(name: string): string {
  try {
    return readFileSync(pathOf(name), "utf8");
  } catch (error) {
    if (error.code !== "ENOENT") throw error;
    return "";
  }
}
const rows = () => textOf("table.csv").split("\n").slice(1, -1);
const listing = (folder = "") => readdirSync(pathOf(folder)).sort();
const isWriting = (pid?: number) =>
  listing().some(
    (name) => name.includes(`-${pid}-`) && statSync(pathOf(name), { throwIfNoEntry: false })?.size,
  );

beforeAll(async () => {
  await command(...RUN, "--out", saved);
  await command(...SWEEP, "--out", scratch.path("plain.csv"));
  await command(...SWEEP, "--out", scratch.path("keeping.csv"), "--keep-runs", scratch.path("runs"));
  for (const name of ["plain", "keeping"] as const) {
    expected[name] = readFileSync(scratch.path(`${name}.csv`), "utf8");
    expect(new Set(expected[name].split("\n").filter((row) => row.includes(",ok,"))).size).toBe(RUNS);
  }
});

beforeEach(() => {
  cwd = scratch.path(`case-${folders++}`);
  mkdirSync(cwd);
});

async function expectResumed(args: string[]): Promise<void> {
  const kept = rows().length;
  const sweep = start(args, { cwd });
  expect(await sweep.ended(), sweep.stderr).toBe(0);
  expect(textOf("table.csv")).toBe(args === KEEPING ? expected.keeping : expected.plain);
  if (kept > 0 && kept < RUNS) expect(sweep.stdout).toContain(`${RUNS - kept} made now`);
  expect(listing().filter((name) => name !== "runs")).toEqual(["table.csv"]);
  if (args !== KEEPING) return;
  expect(listing("runs")).toEqual(readdirSync(scratch.path("runs")).sort());
  for (const name of listing("runs")) expect(readRun(pathOf(join("runs", name))).modelMs).toBe(100);
}

describe("the disk fills", () => {
  test.each([
    ["a run", ["run", net, "--time", "1e8", "--out"]],
    ["an export", ["export", saved, "--out"]],
    ["a report", ["report", saved, "--out"]],
  ])("during %s, and the earlier file stays", async (_, args) => {
    writeFileSync(pathOf("precious"), EARLIER);
    const saving = start([...args, "precious"], { cwd, mostFileBytes: 2 ** 16 });
    expect([await saving.ended(), saving.stderr]).toEqual([
      2,
      expect.stringMatching(/^error: precious: cannot write/),
    ]);
    expect([textOf("precious"), listing()]).toEqual([EARLIER, ["precious"]]);
  });

  test("in the middle of a sweep's row, and only whole rows stay", async () => {
    const sweep = start(TABLE, { cwd, mostFileBytes: 2048 });
    expect([await sweep.ended(), sweep.stderr]).toEqual([
      2,
      expect.stringContaining("table.csv: cannot write"),
    ]);
    expect(rows().length).toBeGreaterThan(3);
    expect(expected.plain.split("\n")).toEqual(expect.arrayContaining(textOf("table.csv").split("\n")));
    await expectResumed(TABLE);
  });

  test("under a sweep's run files, and those runs are left to be made", async () => {
    const sweep = start(KEEPING, { cwd, mostFileBytes: 4096 });
    expect([await sweep.ended(), sweep.stderr]).toEqual([
      2,
      expect.stringMatching(/runs.*\.vspin: cannot write/),
    ]);
    expect([rows(), listing("runs")]).toEqual([[], []]);
    await expectResumed(KEEPING);
  });
});

describe("the process is killed at random moments", () => {
  test.each([
    ["a run", [...RUN, "--out"], (path: string) => serialize(readRun(path).recordings)],
    ["an export", ["export", saved, "--out"], (path: string) => readFileSync(path)],
  ])(
    "of %s: the file is the earlier one or the new one, and the next save tidies up",
    async (_, args, read) => {
      const begin = async () => {
        const saving = start([...args, "precious"], { cwd });
        await until(() => isWriting(saving.child.pid) || saving.child.exitCode !== null);
        return saving;
      };
      const undisturbed = await begin();
      const startedAt = performance.now();
      expect(await undisturbed.ended()).toBe(0);
      const [writingMs, whole] = [performance.now() - startedAt, read(pathOf("precious"))];
      let cutShort = 0;
      for (let kill = 0; kill < KILLS; kill++) {
        writeFileSync(pathOf("precious"), EARLIER);
        const saving = await begin();
        // The first comes at once, so that at least one cuts the writing short.
        if (kill > 0) await sleep(random.uniform() * writingMs);
        saving.child.kill("SIGKILL");
        await saving.ended();
        if (textOf("precious") === EARLIER) cutShort++;
        else expect(read(pathOf("precious")).equals(whole)).toBe(true);
      }
      expect(cutShort).toBeGreaterThan(0);
      expect(await (await begin()).ended()).toBe(0);
      expect(listing()).toEqual(["precious"]);
    },
  );

  test("of a sweep: no finished run is lost or made twice", async () => {
    for (let kill = 0; kill < KILLS && rows().length < RUNS; kill++) {
      const before = rows();
      const sweep = start(KEEPING, { cwd });
      // In turn: while runs end, and while the table is taken over.
      if (kill % 2 === 0) await until(() => rows().length > before.length);
      else
        await until(
          () => textOf("table.csv.lock").startsWith(`${sweep.child.pid} `) || sweep.child.exitCode !== null,
        );
      if (kill > 0) await sleep(random.uniform() * 40);
      sweep.child.kill("SIGKILL");
      await sweep.ended();
      expect(rows()).toEqual(expect.arrayContaining(before));
      if (kill === 0) expect(rows().length).toBeLessThan(RUNS);
    }
    await expectResumed(KEEPING);
  });
});

describe("a worker thread dies", () => {
  test("in a run, which ends and leaves the earlier file", async () => {
    writeFileSync(pathOf("precious"), EARLIER);
    const args = ["run", net, "--time", "1e8", "--threads", "2", "--out", "precious"];
    const run = start(args, { cwd, preload: killsThread });
    expect([await run.ended(), run.stderr]).toEqual([1, expect.stringContaining("A worker thread died")]);
    expect([textOf("precious"), listing()]).toEqual([EARLIER, ["precious"]]);
  });

  test("in a sweep, which makes its run again", async () => {
    const sweep = start(KEEPING, { cwd, preload: killsThread });
    expect([await sweep.ended(), sweep.stderr]).toEqual([0, expect.stringContaining("again")]);
    expect(textOf("table.csv")).toBe(expected.keeping);
    expect(listing("runs")).toHaveLength(RUNS);
  });
});

test("a reader of the live page stalls: it misses updates, and the run goes on and is saved", async () => {
  const populations = Array.from({ length: 30 }, (_, i) => ({
    ...networkOf(20).populations[1],
    label: `p${i}`,
  }));
  const busy = scratch.write("busy.json", { timestep_ms: 1, populations });
  const run = start(["run", busy, "--forever", "--live", "--threads", "1", "--out", "run.vspin"], { cwd });
  await until(() => PAGE_URL.test(run.stderr));
  const url = new URL(PAGE_URL.exec(run.stderr)?.[1] ?? "");
  const stalled = connect(Number(url.port), url.hostname).on("error", () => undefined);
  stalled.write(`GET /events HTTP/1.1\r\nHost: ${url.host}\r\n\r\n`);
  await once(stalled, "readable");

  // More than the system's buffers hold for the reader that has stalled.
  let sent = 0;
  for await (const piece of (await fetch(`${url}events`)).body ?? []) {
    sent += piece.length;
    if (sent > 2 ** 23) break;
  }
  await fetch(`${url}stop`, { method: "POST" });
  expect(await run.ended()).toBe(0);
  expect(readRun(pathOf("run.vspin")).modelMs).toBeGreaterThan(1000);
  await new Promise((resolve) => stalled.resume().on("close", resolve));
  expect(stalled.bytesRead).toBeLessThan(0.8 * sent);
});
