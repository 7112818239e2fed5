import { parse } from "csv-parse/sync";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { scratchFolder } from "../../../../test/scratch.ts";
import { dynamicNetwork } from "../../../emulator/src/synapses/dynamic/dynamic.fixture.ts";
import { allToAll, cells, network, run, timed } from "../networks.fixture.ts";
import { openRunFile, type RunFile } from "../run-file/reader.ts";
import { csvCell } from "./csv.ts";
import { exportRun } from "./index.ts";
import type { ExportOptions } from "./selection.ts";

const FORMULA = '=SUM(1,"é")';
const pathOf = scratchFolder().path;
let file: RunFile;

beforeAll(async () => {
  const awkward = network({
    timestep_ms: 0.1,
    populations: [timed("__proto__", 2, [0.3, 0.7]), cells(FORMULA, 3), cells("unrecorded", 1)],
    projections: [{ ...allToAll("__proto__", FORMULA, { weight: 0.25, delay: 0.2 }), label: "-in" }],
    record: [
      { population: "__proto__", variables: ["spikes"] },
      { population: FORMULA, variables: ["spikes"], neurons: [1] },
      { population: FORMULA, variables: ["v"], neurons: [0, 2], sampling_interval_ms: 0.3 },
    ],
    steps: [{ op: "run", ms: 1 }, { op: "reset" }, { op: "run", ms: 0.5 }],
  });
  await run(awkward, { out: pathOf("a.vspin"), weights: true, keepRecordings: false });
  file = openRunFile(pathOf("a.vspin"));
});
afterAll(() => file.close());

const text = (options: ExportOptions) => [...exportRun(file, options)].join("");
const rows = (options: Partial<ExportOptions>) =>
  parse<Record<string, string>>(text({ ...options, format: "csv" }), { columns: true, bom: true });

describe("JSON", () => {
  it("holds each recorded neuron of each segment, under any label", () => {
    const { segments, projections } = JSON.parse(text({ format: "json" }));
    const [first, second] = segments.map((segment: object) => new Map(Object.entries(segment)));
    expect([...first.keys()]).toEqual(["__proto__", FORMULA]);
    expect(first.get("__proto__")).toEqual({ spikes: { 0: [0.3, 0.7], 1: [0.3, 0.7] } });
    expect(second.get("__proto__")).toEqual({ spikes: { 0: [0.3], 1: [0.3] } });
    expect(second.get(FORMULA)).toEqual({
      spikes: { 1: [] },
      v: { interval_ms: 0.3, values: { 0: [-65, -65], 2: [-65, -65] } },
    });
    expect(projections).toBeUndefined();
  });

  it("has voltages at full precision", () => {
    const last = JSON.parse(text({ format: "json" })).segments[0][FORMULA].v.values[2][3];
    expect(last).toBeGreaterThan(-65);
    expect(Number.isInteger(last * 2 ** 15)).toBe(true);
  });

  it("lists weights by pre and then post", () => {
    const wanted = [0, 1].flatMap((pre) => [0, 1, 2].map((post) => [pre, post, 0.25, 0.2]));
    expect(JSON.parse(text({ format: "json", weights: true })).projections).toEqual({ "-in": wanted });
  });
});

describe("CSV", () => {
  it("has a row for each spike and sample, with its unit", () => {
    const all = rows({});
    expect(all).toHaveLength(4 + 8 + 2 + 4);
    expect(all[0]).toEqual({
      segment: "0",
      population: "__proto__",
      neuron: "0",
      time_ms: "0.3",
      variable: "spikes",
      value: "1",
      unit: "count",
    });
    expect(all.at(-1)).toEqual({
      segment: "1",
      population: `'${FORMULA}`,
      neuron: "2",
      time_ms: "0.3",
      variable: "v",
      value: "-65",
      unit: "mV",
    });
  });

  it("has a table of weights", () => {
    expect(rows({ weights: true })[1]).toEqual({
      projection: "'-in",
      pre: "0",
      post: "1",
      weight: "0.25",
      unit: "nA",
      delay_ms: "0.2",
    });
  });

  it("keeps only what is asked for, and refuses what was not recorded", () => {
    expect(rows({ populations: [FORMULA], variables: ["v"] })).toHaveLength(12);
    expect(() => rows({ variables: ["spike"] })).toThrow(/Did you mean "spikes"/);
    expect(() => rows({ populations: ["unrecorded"] })).toThrow(/unknown recorded population/);
  });

  it.for(["=1", "+1", "-1", "@a", " =1", "\t1"])("keeps %j from becoming a formula", (label) => {
    expect(parse(csvCell(label))).toEqual([[`'${label}`]]);
  });
});

it("exports every formation and elimination, in both formats", async () => {
  const { recordings } = await run(network(dynamicNetwork()), { out: pathOf("rewired.vspin") });
  const wanted = recordings
    .flat()
    .flatMap(({ rewiring: events }) =>
      Array.from(events?.ticks ?? [], (_, i) => `${events?.pre[i]} ${events?.post[i]} ${events?.formed[i]}`),
    );
  const rewired = openRunFile(pathOf("rewired.vspin"));
  const [json, csv] = (["json", "csv"] as const).map((format) =>
    [...exportRun(rewired, { format, variables: ["rewiring"] })].join(""),
  );
  rewired.close();
  expect(wanted.length).toBeGreaterThan(20);
  const inJson = Array.from(json.matchAll(/\[[\d.]+,(\d+),(\d+),([01])\]/g), (row) => row.slice(1).join(" "));
  expect(inJson.toSorted()).toEqual(wanted.toSorted());
  const inCsv = parse<Record<string, string>>(csv, { columns: true });
  expect(inCsv.map((row) => `${row.value} ${row.neuron} ${Number(row.variable === "formation")}`)).toEqual(
    wanted,
  );
});
