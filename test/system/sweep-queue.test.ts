// Sweeps through a real redis-server on loopback, with workers as separate processes.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it, vi } from "vitest";
import { VSPIN, vspin } from "../vspin.ts";

const folder = mkdtempSync(join(tmpdir(), "vspin-queue-"));
const RUNS = 12;
const SWEEP = [
  "sweep",
  "net.yaml",
  "--vary",
  "populations.in.parameters.rate=20:50:10",
  "--seeds",
  "3",
  "--seed",
  "11",
];
const NETWORK = `
timestep_ms: 1
populations:
  - { label: in, size: 100, cell_type: SpikeSourcePoisson }
  - { label: out, size: 100, cell_type: IF_curr_exp }
projections:
  - { pre: in, post: out, connector: { type: FromFileConnector, file: list.csv } }
  - { pre: in, post: out, connector: { type: FixedProbabilityConnector, p_connect: 0.3 }, synapse: { weight: 0.2 } }
record: [{ population: out, variables: [spikes], neurons: [0] }]
steps: [{ op: run, ms: 3000 }]
`;

interface Running {
  child: ChildProcess;
  output: string;
  status: Promise<number | null>;
}

let running: Running[] = [];
let port: number;
let redis: Running;
let expected: string;

function start(command: string, args: string[], cwd = folder): Running {
  const child = spawn(command, args, { cwd, env: { ...process.env, TMPDIR: cwd } });
  const started: Running = { child, output: "", status: once(child, "close").then(([status]) => status) };
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (bytes) => {
      started.output += bytes;
    });
  }
  running.push(started);
  return started;
}

const until = (check: () => unknown) => vi.waitUntil(check, { timeout: 120_000, interval: 5 });
const table = (name: string) =>
  existsSync(join(folder, name)) ? readFileSync(join(folder, name), "utf8") : "";
const rows = (name: string) => table(name).split("\n").slice(1, -1).length;
const queue = () => ["--queue", `redis://127.0.0.1:${port}`];
const startSweep = (out: string, ...more: string[]) =>
  start(process.execPath, [VSPIN, ...SWEEP, ...queue(), "--out", out, ...more]);

/** In a folder of its own, where it cannot find the sweep's network or list. */
function startWorker(host = mkdtempSync(join(folder, "host-"))): Running {
  return start(process.execPath, [VSPIN, "worker", ...queue(), "--threads", "1"], host);
}

async function startRedis(directory: string, ...more: string[]): Promise<Running> {
  const settings = ["--bind", "127.0.0.1", "--port", String(port), "--save", "", "--appendonly", "yes"];
  const server = start("redis-server", [...settings, "--appendfsync", "always", ...more], directory);
  await Promise.race([until(() => server.output.includes("Ready to accept")), server.status]);
  expect(server.output).toContain("Ready to accept");
  return server;
}

async function kill({ child, status }: Running): Promise<void> {
  child.kill("SIGKILL");
  await status;
}

/** Suspends a worker after its first runs, so that the sweep is certainly unfinished. Returns how to go on. */
async function holdMidway(out: string): Promise<() => void> {
  const worker = startWorker();
  await until(() => worker.output.split("Started").length > 2);
  worker.child.kill("SIGSTOP");
  await until(() => rows(out) > 0);
  return () => worker.child.kill("SIGCONT");
}

async function expectComplete(sweep: Running, out: string): Promise<void> {
  expect(await sweep.status, sweep.output).toBe(0);
  expect(table(out)).toBe(expected);
}

beforeAll(() => {
  writeFileSync(join(folder, "net.yaml"), NETWORK);
  writeFileSync(join(folder, "list.csv"), "0,0,2.5,1\n1,0,2.5,3\n");
  expect(vspin([...SWEEP, "--out", "local.csv"], { cwd: folder }).status).toBe(0);
  expected = table("local.csv");
  expect(new Set(expected.split("\n").filter((row) => row.includes(",ok,"))).size).toBe(RUNS);
});

let data: string;
beforeEach(async () => {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  port = (probe.address() as AddressInfo).port;
  await once(probe.close(), "close");
  data = mkdtempSync(join(folder, "redis-"));
  redis = await startRedis(data);
});

afterEach(async () => {
  await Promise.all(running.map(kill));
  running = [];
});
afterAll(() => rmSync(folder, { recursive: true, force: true }));

describe("the same table as from local threads", () => {
  it("comes from two workers, which then end at Ctrl-C", async () => {
    const workers = [startWorker(), startWorker()];
    await until(() => workers.every(({ output }) => output.includes("Taking runs")));
    await expectComplete(startSweep("two.csv"), "two.csv");
    for (const { child } of workers) child.kill("SIGINT");
    expect(await Promise.all(workers.map(({ status }) => status))).toEqual([0, 0]);
    const made = workers.map(({ output }) => Number(/Made (\d+)/.exec(output)?.[1]));
    expect([made[0] + made[1], Math.min(...made) > 0]).toEqual([RUNS, true]);
  });

  it("comes from three shards", () => {
    const parts = [1, 2, 3].map((shard) => {
      vspin([...SWEEP, "--shard", `${shard}/3`, "--out", `part-${shard}.csv`], { cwd: folder });
      return `part-${shard}.csv`;
    });
    expect(parts.map(rows)).toEqual([4, 4, 4]);
    vspin(["sweep", "--merge", ...parts, "--out", "merged.csv"], { cwd: folder });
    expect(table("merged.csv")).toBe(expected);
  });
});

describe("every run is in the table once", () => {
  it("after a worker is killed in mid-run", async () => {
    const sweep = startSweep("killed.csv");
    await until(() => sweep.output.includes("Waiting for a worker"));
    const doomed = startWorker();
    await until(() => doomed.output.includes("Started"));
    await kill(doomed);
    const taken = [...doomed.output.matchAll(/Started (\S+)/g)].at(-1)?.[1];
    const heir = startWorker();
    await expectComplete(sweep, "killed.csv");
    expect(heir.output).toContain(`Started ${taken}\n`);
  });

  it.each(["SIGINT", "SIGKILL"] as const)("after the sweep gets %s", async (signal) => {
    const out = `${signal}.csv`;
    const first = startSweep(out);
    const goOn = await holdMidway(out);
    first.child.kill(signal);
    expect(await first.status).toBe(signal === "SIGINT" ? 130 : null);
    const kept = rows(out);
    expect(kept).toBeLessThan(RUNS);
    goOn();
    const second = startSweep(out);
    await expectComplete(second, out);
    expect(second.output).toContain(`${RUNS - kept} made now`);
  });

  it.each([
    ["with its data", () => data],
    ["without its data", () => mkdtempSync(join(folder, "redis-"))],
  ])("after Redis is killed and comes back %s", async (title, directory) => {
    const out = `${title}.csv`;
    const sweep = startSweep(out);
    const goOn = await holdMidway(out);
    await kill(redis);
    goOn();
    await until(() => sweep.output.includes("Lost redis://"));
    expect(rows(out)).toBeLessThan(RUNS);
    await startRedis(directory());
    await expectComplete(sweep, out);
  });

  it("after Redis and a worker are killed together, with no file of that worker left", async () => {
    const sweep = startSweep("both.csv");
    const host = mkdtempSync(join(folder, "host-"));
    const doomed = startWorker(host);
    await until(() => doomed.output.split("Started").length > 2);
    await Promise.all([kill(doomed), kill(redis)]);
    expect([rows("both.csv") < RUNS, readdirSync(host).length]).toEqual([true, 1]);
    await startRedis(data);
    const heir = startWorker(host);
    await expectComplete(sweep, "both.csv");
    heir.child.kill("SIGINT");
    expect([await heir.status, readdirSync(host)]).toEqual([0, []]);
  });
});

it("tries a run again after a fault of its host, and brings run files back", async () => {
  const host = mkdtempSync(join(folder, "host-"));
  const worker = startWorker(host);
  await until(() => worker.output.includes("Taking runs"));
  // Until the first failure, a file stands in the place of the worker's temporary folder.
  const scratch = join(host, readdirSync(host)[0]);
  rmSync(scratch, { recursive: true });
  writeFileSync(scratch, "");
  const sweep = startSweep("kept.csv", "--keep-runs", "runs", "--time", "500");
  await until(() => worker.output.includes("Failed"));
  rmSync(scratch);
  expect(await sweep.status).toBe(0);
  const files = readdirSync(join(folder, "runs"));
  expect(files).toHaveLength(RUNS);
  expect(vspin(["export", join(folder, "runs", files[0]), "--format", "csv"]).stdout).toContain("spikes");
});

describe("a queue that cannot be used is an error", () => {
  async function expectRefusal(reason: RegExp): Promise<void> {
    for (const command of [startSweep("never.csv"), startWorker()]) {
      expect(await command.status).toBe(2);
      expect(command.output).toMatch(reason);
    }
    expect(table("never.csv")).toBe("");
  }

  it("when nothing listens", async () => {
    await kill(redis);
    await expectRefusal(/cannot reach redis:\/\/127.0.0.1:\d+ \(ECONNREFUSED\). Check the address/);
  });

  it("when the server does not answer", async () => {
    redis.child.kill("SIGSTOP");
    await expectRefusal(/no answer in 3 s/);
  });

  it("when it wants a password", async () => {
    await kill(redis);
    await startRedis(data, "--requirepass", "sesame");
    await expectRefusal(/Give the password/);
  });
});
