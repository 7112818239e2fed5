import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseNetwork } from "@vspin/network";
import { readRun, simulate } from "@vspin/simulator";
import { beforeAll, describe, expect, it } from "vitest";
import { scratchFolder } from "../../../test/scratch.ts";
import { withField } from "./fields.ts";
import { mergeTables } from "./merge.ts";
import { readRequest } from "./queue/messages.ts";
import { runSweep } from "./sweep.ts";
import { readTable } from "./table.ts";
import type { Sweep, SweepOptions, SweepResult } from "./types.ts";

const { folder } = scratchFolder();
const at = (name: string) => join(folder, name);
const text = (name: string) => readFileSync(at(name), "utf8");
const saved = (name: string, content: string) => {
  writeFileSync(at(name), content);
  return at(name);
};

const RATE = "populations.=in.parameters.rate";
const NETWORK = {
  timestep_ms: 1,
  populations: [
    { label: "=in", size: 20, cell_type: "SpikeSourcePoisson" },
    { label: 'out, "é"', size: 5, cell_type: "IF_curr_exp" },
  ],
  projections: [
    { pre: "=in", post: 'out, "é"', connector: { type: "AllToAllConnector" }, synapse: { weight: 0.5 } },
  ],
  steps: [{ op: "run", ms: 200 }],
};
const SWEEP: Sweep = {
  network: saved("net.json", JSON.stringify(NETWORK)),
  grid: [[RATE, [20, -1, 60]]],
  seed: 7,
  seeds: 2,
};
const sweep = (name: string, change: Partial<Sweep> = {}, options: Partial<SweepOptions> = {}) =>
  runSweep({ ...SWEEP, ...change }, { out: at(name), threads: 1, ...options });

let whole: SweepResult;
beforeAll(async () => {
  whole = await sweep("whole.csv", {}, { threads: 2 });
});

describe("a sweep", () => {
  it("has the result of a lone run in each row, and records the point that fails", async () => {
    const { rows } = whole.table;
    expect(rows.map((row) => `${row.run} ${row[RATE]} ${row.seed} ${row.status}`)).toEqual([
      "1 20 7 ok",
      "2 20 8 ok",
      "3 -1 7 failed",
      "4 -1 8 failed",
      "5 60 7 ok",
      "6 60 8 ok",
    ]);
    const { record } = await simulate(parseNetwork(withField(NETWORK, RATE, 60)), { seed: 8, threads: 0 });
    expect(rows[5].spike_digest).toBe(record.spikeDigest);
    expect(rows[5]['rate_hz.out, "é"']).toBeCloseTo(record.populations[1].spikes / 5 / 0.2, 9);
    expect(rows[2].error).toMatch(/rate/);
    expect(whole.warnings.map(({ code }) => code)).toContain("runs_failed");
  });

  it("reads back what it wrote, in both formats", () => {
    expect(readTable(at("whole.csv"))).toEqual(whole.table);
    mergeTables([at("whole.csv")], at("whole.jsonl"));
    expect(readTable(at("whole.jsonl"))).toEqual(whole.table);
  });

  it("opens the stored tables of format 1", () => {
    const [csv, jsonl] = ["csv", "jsonl"].map((type) =>
      readTable(fileURLToPath(new URL(`samples/table-v1.${type}`, import.meta.url))),
    );
    expect(csv).toEqual(jsonl);
    expect([csv.parameters, csv.rows.map(({ status }) => status)]).toEqual([["frequency"], ["ok", "failed"]]);
  });

  it("gives the same table in three shards, and says when one is missing", async () => {
    const parts = [0, 1, 2].map((index) => `part-${index}.csv`);
    await Promise.all(parts.map((name, index) => sweep(name, {}, { shard: { index, count: 3 } })));
    expect(mergeTables(parts.slice(1).map(at), at("merged.csv")).missing).toBe(2);
    expect(mergeTables(parts.map(at), at("merged.csv")).missing).toBe(0);
    expect(text("merged.csv")).toBe(text("whole.csv"));
    const other = saved("other.csv", text("whole.csv").replaceAll("v1-6-7", "v1-6-9"));
    expect(() => mergeTables([at(parts[0]), other], at("mixed.csv"))).toThrow(/different sweep/);
  });

  it("stops at a signal, and then makes only what is missing, even after a torn line", async () => {
    const stop = new AbortController();
    const first = await sweep(
      "resumed.csv",
      {},
      { signal: stop.signal, onProgress: (done) => done === 2 && stop.abort() },
    );
    expect(first.missing).toBeGreaterThan(0);
    saved("resumed.csv", text("resumed.csv").slice(0, -5));
    expect((await sweep("resumed.csv", { seed: undefined })).made).toBe(first.missing + 1);
    expect(text("resumed.csv")).toBe(text("whole.csv"));
    expect((await sweep("resumed.csv")).made).toBe(0);
    expect((await sweep("resumed.csv", {}, { retryFailed: true })).made).toBe(2);
  });

  it("grows a table, also one that a spreadsheet has saved", async () => {
    await sweep("grown.csv", { grid: [[RATE, [60]]], seeds: 1 });
    const [header, row] = text("grown.csv").split("\n");
    saved(
      "grown.csv",
      `${header.replace(/,(?! )/g, ";")}\r\n${row.replaceAll(",", ";").replaceAll(".", ",")}\r\n`,
    );
    expect((await sweep("grown.csv")).made).toBe(5);
    expect(text("grown.csv")).toBe(text("whole.csv"));
  });

  it.each<[Partial<Sweep>, string]>([
    [{ seed: 8 }, "it has the seed 7"],
    [{ grid: [[RATE, [20, 60]]] }, "it has the point"],
    [{ grid: [["timestep_ms", [1]]] }, "it varies"],
    [{ options: { time: 100 } }, "has changed"],
    [{ network: saved("edited.json", JSON.stringify({ ...NETWORK, timestep_ms: 0.5 })) }, "has changed"],
  ])("refuses the table of a different sweep: %#", async (change, reason) => {
    const before = text("whole.csv");
    await expect(sweep("whole.csv", change)).rejects.toThrow(reason);
    expect(text("whole.csv")).toBe(before);
  });

  it.each(["a,b\n1,2\n", "notes", "a,b\n"])("never replaces another file, such as %j", async (content) => {
    saved("mine.csv", content);
    await expect(sweep("mine.csv")).rejects.toThrow(/not a table of vspin sweep/);
    expect(text("mine.csv")).toBe(content);
  });

  it("says when a table is from a newer release", () => {
    expect(() => readTable(saved("new.csv", text("whole.csv").replaceAll("v1-", "v2-")))).toThrow(
      /newer vspin/,
    );
  });

  it("keeps off a table that a living sweep holds", async () => {
    saved("held.csv.lock", `${process.pid} on ${hostname()}`);
    await expect(sweep("held.csv")).rejects.toThrow(/another sweep/);
  });

  it("refuses a mistake that all points share before it writes anything", async () => {
    await expect(sweep("typo.csv", { grid: [[`${RATE}z`, [1, 2]]] })).rejects.toThrow('Did you mean "rate"?');
    expect(existsSync(at("typo.csv"))).toBe(false);
  });

  it("keeps run files, and varies a module's parameters beside its fields", async () => {
    const module = `export default ({ seed }) => ({ ...${JSON.stringify(NETWORK)}, title: "kind " + seed });`;
    const change: Partial<Sweep> = {
      network: saved("net.mjs", module),
      grid: [
        ["seed", ["a"]],
        [RATE, [60]],
      ],
      seeds: 1,
    };
    const { table } = await sweep("kept.jsonl", change, { keepRuns: at("runs") });
    const [row] = table.rows;
    expect([row["parameter.seed"], row.spike_digest]).toEqual(["a", whole.table.rows[4].spike_digest]);
    expect(readdirSync(at("runs"))).toEqual([row.run_file]);
    expect(readRun(join(at("runs"), String(row.run_file))).mapping.network.title).toBe("kind a");
  });
});

describe("a worker", () => {
  const request = { network: JSON.stringify(NETWORK), seed: 1, keepRun: false, options: {} };
  const listed = withField(NETWORK, "projections.0.connector", {
    type: "FromFileConnector",
    file: at("list.csv"),
  });

  it("takes a job that is only data", () => {
    expect(readRequest(request)).toEqual(request);
  });

  it.each([
    { network: JSON.stringify(listed) },
    { network: at("net.mjs") },
    { options: { out: at("run.vspin") } },
    { options: { config: [at("spynnaker.cfg")] } },
    { options: { machine: at("net.json") } },
  ])("refuses a job that names a file: %#", (change) => {
    expect(() => readRequest({ ...request, ...change })).toThrow(
      expect.objectContaining({ name: "InputError" }),
    );
  });
});
