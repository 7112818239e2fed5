import { existsSync, readFileSync } from "node:fs";
import { loadBoard } from "@vspin/emulator";
import type { Mapping } from "@vspin/mapper";
import { loadNetwork } from "@vspin/network";
import { type ComparisonDocument, planRun, type RunDocument } from "@vspin/simulator";
import { describe, expect, it } from "vitest";
import type { Exported } from "../exported.ts";
import { command, commandJson } from "../in-process.ts";
import { scratchFolder } from "../scratch.ts";
import { vspin } from "../vspin.ts";
import { MIXED } from "./networks.fixture.ts";

const scratch = scratchFolder();
const net = scratch.write("net.json", MIXED);
const run = (...flags: string[]) =>
  commandJson<RunDocument & { findings: string[] }>("run", ...flags, "--json");

describe("the seed decides everything", () => {
  const digest = async (...flags: string[]) => (await run(net, ...flags)).spike_digest;

  it("one seed gives one digest on any threads, slicing and placement; another gives another", async () => {
    const first = await run(net, "--seed", "7", "--threads", "1");
    for (const { spikes } of Object.values(first.populations)) expect(spikes).toBeGreaterThan(100);
    expect(await digest("--seed", "7", "--threads", "2", "--neurons-per-core", "100")).toBe(
      first.spike_digest,
    );
    const spread = await run(
      net,
      "--seed",
      "7",
      "--threads",
      "5",
      "--neurons-per-core",
      "7",
      "--placer",
      "traffic",
    );
    expect(spread).toMatchObject({ spike_digest: first.spike_digest, host: { threads: 5 } });
    expect(spread.mapping.chips).toBeGreaterThan(first.mapping.chips);
    expect(await digest("--seed", "8")).not.toBe(first.spike_digest);
  });

  it("a corrupted routing entry changes the spikes", async () => {
    async function digestOf(mapping: Mapping): Promise<string> {
      const board = await loadBoard(mapping, {
        seed: 7,
        arithmetic: "s16.15",
        timing: "ideal",
        timeScaleFactor: 1,
        threads: 0,
      });
      await board.step({ op: "run", ms: 100 });
      const { spikeDigest } = await board.record();
      await board.close();
      return spikeDigest;
    }
    const mapping = planRun(await loadNetwork(net));
    const corrupted = structuredClone(mapping);
    expect(await digestOf(corrupted)).toBe(await digestOf(mapping));
    const entry = corrupted.tables.flat().find(({ cores }) => cores.length > 0);
    Object.assign(entry ?? {}, { cores: entry?.cores.slice(1) });
    expect(await digestOf(corrupted)).not.toBe(await digestOf(mapping));
  });
});

describe("run, export and compare", () => {
  it("print the fixed fields, and agree with each other", async () => {
    const out = scratch.path("net.vspin");
    const document = await run(
      net,
      "--seed",
      "3",
      "--time",
      "50",
      "--time-scale",
      "2",
      "--out",
      out,
      "--weights",
    );
    const number = expect.any(Number);
    expect(document).toMatchObject({
      seed: 3,
      model_ms: 50,
      mapping: { neurons: 400, boards: 1, cores: { neuron: 3, source: 1, total: number } },
      synaptic_events: number,
      host: {
        threads: number,
        build_s: number,
        run_s: number,
        real_time_factor: number,
        peak_rss_bytes: number,
      },
      slippage: {
        time_scale_factor: 2,
        needed_time_scale_factor: number,
        overrun_cores: number,
        lost_packets: 0,
      },
      energy: { baseline_watts: number, increment_watts: number, total_joules: number },
    });
    const { spikes, rate_hz } = document.populations.exc;
    expect(rate_hz).toBeCloseTo(spikes / 300 / 0.05);

    const exported = await commandJson<Exported>("export", out, "--weights");
    expect(Object.values(exported.segments[0].exc.spikes).flat()).toHaveLength(spikes);
    expect(Object.values(exported.projections).flat()).toHaveLength(document.mapping.synapses);
    await command("export", out, "--variable", "spikes", "--out", scratch.path("spikes.csv"));
    expect(readFileSync(scratch.path("spikes.csv"), "utf8").trim().split("\n")).toHaveLength(1 + spikes);

    expect(await run(out)).toMatchObject({
      spike_digest: document.spike_digest,
      slippage: { time_scale_factor: 2 },
    });
    const compared = await commandJson<ComparisonDocument>("compare", out, "--json");
    expect(compared.populations.exc.board.spikes).toBe(spikes);
  });

  it("run a module with its parameters, and keep its logging out of the result", async () => {
    const module = scratch.write(
      "net.ts",
      `import { NetworkBuilder, type Run } from "vspin";
       export default ({ size = 1 }) => {
         process.stdout.write("building\\n");
         const net = new NetworkBuilder({ title: "Lone \\u202e cells" });
         net.population({ label: "cells", size, cellType: "IF_curr_exp", parameters: { i_offset: 1 } });
         return net.run(30);
       };
       export const describeRun = (run: Run) => [run.record.populations[0].spikes + " fired\\u001b[2J"];`,
    );
    const { status, stdout, stderr } = await command("run", module, "--set", "size=3", "--paced");
    expect([status, stderr.split("\n")[0]]).toEqual([0, "building"]);
    expect(stdout).toMatch(/^Lone \\u202e cells: 3 neurons/);
    expect(stdout).toMatch(/^cells +3 +1 +3 +33.3 +·+█··$/m);
    expect(stdout).toContain("Lateness per tick");
    expect(stdout.endsWith("\n3 fired\\u001b[2J\n")).toBe(true);
  });

  it("trace and log on standard error", async () => {
    const { stdout, stderr } = await command(
      "run",
      net,
      "--time",
      "2",
      "--trace",
      "inh:5",
      "--verbose",
      "--json",
    );
    expect(JSON.parse(stdout).model_ms).toBe(2);
    expect(stderr).toMatch(/v_thresh/);
    expect(stderr).toMatch(/^{"level":30,.*"msg":"board loaded"}$/m);
  });
});

describe("bad input", () => {
  const edited = (name: string, change: object) => scratch.write(`${name}.json`, { ...MIXED, ...change });
  const huge = edited("huge", {
    populations: [{ label: "a", size: 1_000_000, cell_type: "IF_curr_exp" }],
    projections: [
      {
        pre: "a",
        post: "a",
        connector: { type: "FixedProbabilityConnector", p_connect: 0.5 },
        synapse: { weight: 1 },
      },
    ],
    record: [],
  });

  it.for<[string[], number, RegExp]>([
    [["rnu"], 2, /unknown command "rnu". Did you mean "run"/],
    [["run"], 2, /an argument is missing/],
    [["run", "basal-gangla"], 2, /Did you mean basal-ganglia/],
    [["run", "absent.yaml"], 2, /absent.yaml: .*no such file/],
    [["run", net, "extra"], 2, /extra/],
    [["run", net, "--seeed", "1"], 2, /--seeed: unknown flag. Did you mean --seed/],
    [["run", net, "--seed"], 2, /--seed needs a value/],
    [["run", net, "--seed", "0x10"], 2, /--seed: .*whole number/],
    [["run", net, "--time", "1s"], 2, /--time: .*without a unit/],
    [["run", net, "--threads", "0"], 2, /--threads/],
    [["run", net, "--toolchain", "5"], 2, /Use 4 or 7/],
    [["run", net, "--arithmetic", "flaot32"], 2, /Did you mean "float32"/],
    [["run", net, "--paced=yes"], 2, /--paced: takes no value/],
    [["run", net, "--set", "size"], 2, /KEY=VALUE/],
    [["run", net, "--set", "size=1"], 2, /takes no parameters/],
    [["run", net, "--weights"], 2, /Add --out/],
    [["run", net, "--trace", "exd:0"], 2, /Did you mean "exc"/],
    [["run", net, "--trace", "exc:300"], 2, /Use 0 to 299/],
    [["run", net, "--down-chips", "1"], 2, /down.chips/],
    [["run", edited("endless", { steps: [] })], 2, /--time: .*no steps/],
    [["run", net, "--machine", "spinn3", "--neurons-per-core", "1"], 3, /cores/],
    [["run", huge], 3, /needs about 3250 GB of this computer's memory/],
    [["export", net], 2, /not a run file/],
    [["export", net, "--format", "xml"], 2, /--format/],
  ])("%j", async ([args, status, message]) => {
    const out = scratch.path("never.vspin");
    const outcome = await command(
      ...args,
      ...(args[0] === "run" && !args.includes("--weights") ? [`--out=${out}`] : []),
    );
    expect(outcome).toEqual({ status, stdout: "", stderr: expect.stringMatching(message) });
    expect(outcome.stderr).toMatch(/^error: [^\n]*\n$/);
    expect(existsSync(out)).toBe(false);
  });

  it("takes the last value of a repeated flag", async () => {
    expect((await run(net, "--time", "50", "--time", "2")).model_ms).toBe(2);
  });

  it("never lets an output replace an input", async () => {
    expect((await command("run", net, "--out", net)).stderr).toMatch(/is an input of this command/);
    expect(JSON.parse(readFileSync(net, "utf8"))).toEqual(MIXED);
  });
});

describe("help", () => {
  it.for(["run", "export", "compare"])("of %s has examples", (name) => {
    expect(vspin([name, "--help"]).stdout).toMatch(new RegExp(`Examples:\\n  vspin ${name} `));
  });

  it("gives the package's version", async () => {
    const { version } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
    expect(vspin(["--version"]).stdout).toBe(`${version}\n`);
    expect((await run(net, "--time", "0")).version).toBe(version);
  });
});
