import type { Warning } from "@vspin/base";
import { describe, expect, test } from "vitest";
import { scratchFolder } from "../../../../test/scratch.ts";
import type { Population } from "../types.ts";
import { readConnectionList } from "./connection-list.ts";
import { readSpikeList, type SpikeFileOptions } from "./spike-list.ts";
import { describeFile, type Findings } from "./summary.ts";

const saved = scratchFolder().write;
const cells: Population = { kind: "injector", label: "cells", size: 3, cellType: "SpikeInjector" };

function connectionsIn(content: string | Uint8Array, warnings: Warning[] = [], columns?: string[]) {
  return readConnectionList(saved("list.csv", content), { columns }, cells, cells, { warnings, files: [] });
}

describe("a connection list", () => {
  const plain = "0,1,0.25,1.5\n2,0,3,10\n";
  const expected = {
    type: "FromListConnector",
    pre: Uint32Array.of(0, 2),
    post: Uint32Array.of(1, 0),
    weights: Float64Array.of(0.25, 3),
    delays: Float64Array.of(1.5, 10),
  };
  const savetxt = [
    [0, 1, 0.25, 1.5],
    [2, 0, 3, 10],
  ].map((row) => row.map((value) => value.toExponential(18)));

  test.each<[string, string | Uint8Array]>([
    ["no header", plain],
    ["a byte-order mark and CR LF", `\ufeff${plain.replaceAll("\n", "\r\n")}`],
    ["UTF-16 and tabs", Buffer.from(`\ufeff${plain.replaceAll(",", "\t")}`, "utf16le")],
    ["Windows-1252", Buffer.from(`pre,post,weight (µS),delay\n${plain}`, "latin1")],
    ["aligned spaces", "  0   1  0.25   1.5\n  2   0  3     10"],
    ["spaces after commas", plain.replaceAll(",", ", ")],
    ["semicolons and decimal commas", "sep=;\npre;post;weight;delay\n0;1;0,25;1,5\n2;0;3;10"],
    ["spaces and decimal commas", "0 1 0,25 1,5\n2 0 3 10"],
    ["quoted decimal commas", '"0","1","0,25","1,5"\n2,0,3,10'],
    ["blank rows and comments", "# from pre to post\n\n0,1,0.25,1.5 # strong\n,,,\n// next\n2,0,3,10,\n"],
    ["a title", `Connections from pre to post, 2024\n\nPre,Post,Weight,Delay\n${plain}`],
    ["a title that starts with numbers", `2 connections\npre,post,weight,delay\n${plain}`],
    ["another order and other names", "DELAY_MS,Target,Weight [nA],Source\n1.5,1,0.25,0\n10,0,3,2"],
    ["a row of units", "pre,post,weight,delay\n-,-,pA,ms\n0,1,250,1.5\n2,0,3000,10"],
    ["pandas' numbered columns", "0,1,2,3\n0,1,0.25,1.5\n2,0,3.0,10.0"],
    ["R's names and row names", '"V1" "V2" "V3" "V4"\n"1" 0 1 0.25 1.5\n"2" 2 0 3 10'],
    ["R's row names under a header", '"pre" "post" "weight" "delay"\n"1" 0 1 0.25 1.5\n"2" 2 0 3 10'],
    ["MATLAB's names", `Var1,Var2,Var3,Var4\n${plain}`],
    [
      "a Markdown table",
      "| pre | post | weight | delay |\n|---|---|---|---|\n| 0 | 1 | 0.25 | 1.5 |\n| 2 | 0 | 3 | 10 |",
    ],
    ["full-width digits", plain.replace("0.25", "０．２５")],
    ["a column of units", "pre,post,weight,unit,delay\n0,1,250,pA,1.5\n2,0,3,nA,10"],
    ...["in #1", "#1", "a|b", '"a, ""b"""', "1 2"].map((label): [string, string] => [
      `the label ${label}, as vspin export writes it`,
      `projection,pre,post,weight,unit,delay_ms\n${label},0,1,0.25,nA,1.5\n${label},2,0,3,nA,10`,
    ]),
    ["NumPy 2's names", `# columns = [np.str_('i'), np.str_('j'), 'weight', 'delay']\n${plain}`],
    ["pandas' index", ",pre,post,weight,delay\n0,0,1,0.25,1.5\n1,2,0,3,10"],
    ["numpy.savetxt", savetxt.map((row) => row.join(" ")).join("\n")],
    ["numpy.savetxt's header", "# post pre weight delay\n1,0,0.25,1.5\n0,2,3,10"],
    [
      "Projection.save",
      "# columns = ['i', 'j', 'delay', 'weight']\n0.0\t1.0\t1.5\t0.25\n2.0\t0.0\t10.0\t3.0\n",
    ],
  ])("is the same with %s", (_, content) => {
    const warnings: Warning[] = [];
    expect(connectionsIn(content, warnings)).toEqual(expected);
    expect(warnings).toEqual([]);
  });

  test.each([
    '0,"1,200","1,250.5",1\n0,1,0.5,1',
    "0;1.200;1.250,5;1\n0;1;0,5;1",
    "0;1\u00a0200;1\u202f250,5;1\n0;1;0,5;1",
    "0\t1'200\t1'250.5\t1\n0\t1\t0.5\t1",
  ])("may group its thousands: %j", (content) => {
    const [many, findings] = [
      { ...cells, size: 2000 },
      { warnings: [], files: [] },
    ];
    expect(readConnectionList(saved("list.csv", content), {}, many, many, findings)).toMatchObject({
      post: Uint32Array.of(1200, 1),
      weights: Float64Array.of(1250.5, 0.5),
    });
    expect(findings.warnings).toEqual([]);
  });

  test("may leave columns out, or be told their order", () => {
    expect(connectionsIn("0 1\n2 0")).toEqual({ ...expected, weights: undefined, delays: undefined });
    expect(connectionsIn("1 0 1.5\n0 2 10", [], ["post", "pre", "delay"])).toEqual({
      ...expected,
      weights: undefined,
    });
  });

  test("is read whole across the pieces of a long file", () => {
    expect(connectionsIn(plain.replaceAll("\n", "\r\n").repeat(50_000))).toHaveProperty(
      "delays.length",
      100_000,
    );
  });

  test.each([
    ["pre,post,weight,delay,note\n0,1,1,1,strong", "column_ignored"],
    [`My list\n${plain}`, "line_ignored"],
    ["pre,post\n", "list_empty"],
    ["0,1\n2,0", "header_or_row"],
    ['0,1,0.5,1\n0,1,"1,500",1', "thousands_assumed"],
    ["0;1;1.000;1", "decimal_point_assumed"],
  ])("warns of %j", (content, code) => {
    const warnings: Warning[] = [];
    connectionsIn(content, warnings);
    expect(warnings).toMatchObject([{ code }]);
  });

  test.each([
    ["0,1,0,25,1,5", /line 1: .*If commas also mark decimals/],
    ["0;1;1,500;1", /line 1: the comma in "1,500" could mark decimals or thousands: it is 1.5 or 1500/],
    ["0;1;0,5;1\n0;1;1.5;1", /one may group thousands/],
    [`${plain}1,1,0.`, /line 3: .*cut off/],
    [`0,1,O.5,1\n${plain}`, /line 1: weight is "O.5"/],
    [`${plain}#N/A,1,1,1`, /line 3: pre is "#N\/A"/],
    ["0\t1\t1\t1\n0\t1\t\t1", /line 2: weight is empty/],
    ["0,3,1,1", /line 1: post: "cells" has no neuron 3/],
    ["0.5,1,1,1", /no neuron 0.5/],
    ["0,1,1,-1", /the delay is -1/],
    [`pre,post,wieght,delay\n${plain}`, /line 1: unknown column "wieght". Did you mean "weight"/],
    [`von,nach,Gewicht,Dauer\n${plain}`, /no column is called pre/],
    [`pre,post,weight,delay (steps)\n${plain}`, /unknown unit of delay "steps"/],
    ["# columns = ['i', 'j']\nzero one\n0 1", /line 2: pre is "zero"/],
    ["# columns = ['i', 'j']\nzero one", /line 2: pre is "zero"/],
    ["projection,pre,post\na,0,1\nb,0,1", /line 3: the column "projection" has "a" and "b"/],
    ["pre,post,weight,unit\n0,1,1,mV", /the unit is "mV"/],
    ["# first_id = 0\n# last_id = 2\n1 2", /a recording of PyNN's/],
    ["%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 0.5", /Matrix Market/],
    ["just words", /no rows of numbers/],
    ["", /empty/],
    ["1,".repeat(40_000), /line 1: is over 65536 characters/],
  ])("is refused (%#)", (content, message) => expect(() => connectionsIn(content)).toThrow(message));
});

describe("a spike list", () => {
  const spikesIn = (content: string) =>
    readSpikeList(saved("spikes.txt", content), {}, cells, 0.1, { warnings: [], files: [] });

  test.each([
    "2 7.5\n0 3\n2 1",
    "Time (s);Neuron\n0,0075;2\n0,003;0\n0,001;2",
    "# NEST\nsender\ttime_ms\n2\t7.5\n0\t3\n2\t1",
  ])("is sorted by neuron and time: %j", (content) =>
    expect(spikesIn(content)).toEqual({
      offsets: Uint32Array.of(0, 1, 1, 3),
      values: Float64Array.of(3, 1, 7.5),
    }),
  );

  test.each(["7.5\n1", "time\n7,5\n1"])("of one column is for every neuron: %j", (content) => {
    expect(spikesIn(content)).toEqual({ offsets: Uint32Array.of(0, 2), values: Float64Array.of(1, 7.5) });
  });

  test("with its columns swapped says so", () =>
    expect(() => spikesIn("7.5 2")).toThrow("If this is a time"));

  function read(content: string, options: SpikeFileOptions = {}, stepMs = 0.1) {
    const findings: Findings = { warnings: [], files: [] };
    const { offsets, values } = readSpikeList(saved("spikes.txt", content), options, cells, stepMs, findings);
    const times = Array.from(offsets.subarray(1), (end, list) => [...values.subarray(offsets[list], end)]);
    return { times, codes: findings.warnings.map(({ code }) => code), summary: findings.files[0] };
  }

  test.each<[string, SpikeFileOptions]>([
    ["# last_id = 9\n# label = time\n# first_id = 7\n7.5\t2.0\n3.0\t0.0\n1.0\t2.0", {}],
    ["id,time_s\n2,0.0075\n0,0.003\n2,0.001", {}],
    ["# spike times\n2 7.5\n0 3\n2 1", {}],
    [",0,1\n0,2,7.5\n1,0,3.0\n2,2,1.0", {}],
    ["2 7500\n0 3000\n2 1000", { time_unit: "us" }],
    ["3\n\n# the last\n1,7.5,nan", { layout: "row_per_neuron" }],
    ["3;0\n1;2\n7.5;2", { layout: "time_then_neurons" }],
    ["neuron: times\n2: [1, 7.5]\n0: [3]", { layout: "neuron_then_times" }],
    ["trial,id,t\n0,1,5\n1,2,7.5\n1,0,3\n1.0,2,1", { where: { trial: 1 } }],
  ])("is read from %j with %j", (content, options) => {
    expect(read(content, options)).toMatchObject({ times: [[3], [], [1, 7.5]], codes: [] });
  });

  test.each([
    [
      "channel,time\n1,5",
      /the column "channel" could say which neuron fires, or the times could be for every/,
    ],
    [",time\n2,5\n0,6", /column 1, which has no name, could say which neuron/],
    ["# variable = v\n# first_id = 0\n# last_id = 2\n65 0", /recording of "v", and holds no spikes/],
    ["segment,neuron,time\n0,1,5\n1,1,5", /the column "segment" has "0" and "1"/],
    ["1;100,101,102", /could hold a list, or a number with its thousands grouped/],
    ["1 2\n1 2 3", /line 2: .*row_per_neuron/],
  ])("is refused: %j", (content, message) => expect(() => read(content)).toThrow(message));

  test("may be in seconds if a neuron's spikes crowd into one step", () => {
    const content = Array.from({ length: 100 }, (_, spike) => `1 ${spike * 0.02}`).join("\n");
    expect(read(content).codes).toEqual(["times_may_be_seconds"]);
    expect(read(content, {}, 0.01).codes).toEqual([]);
    expect(read(content, { time_unit: "ms" }).codes).toEqual([]);
  });

  test("is summed up", () => {
    const { summary } = read("My spikes\n# made by hand\nid,t,note\n2,7.5,a\n# more\n0,3,b\n2,1,c");
    expect(describeFile({ ...summary, path: "a.csv" })).toBe(
      "Read a.csv (neuron, time): 3 spikes of 2 neurons, 1 to 7.5 ms. " +
        'Passed over: 1 line of text above the rows; 2 comments; the column "note".',
    );
  });
});
