import { InputError, type Warning } from "@vspin/base";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { scratchFolder } from "../../../../test/scratch.ts";
import type { Population } from "../types.ts";
import { readConnectionList } from "./connection-list.ts";
import { RowScanner } from "./scan.ts";
import { readSpikeList } from "./spike-list.ts";

const saved = scratchFolder().write;
const cells: Population = { kind: "injector", label: "cells", size: 3, cellType: "SpikeInjector" };

function connectionsIn(content: string | Uint8Array, warnings: Warning[] = [], columns?: string[]) {
  return readConnectionList(saved("list.csv", content), columns, cells, cells, warnings);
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
    ["0;1;1.000;1", "decimal_point_assumed"],
  ])("warns of %j", (content, code) => {
    const warnings: Warning[] = [];
    connectionsIn(content, warnings);
    expect(warnings).toMatchObject([{ code }]);
  });

  test.each([
    ["0,1,0,25,1,5", /line 1: .*If commas also mark decimals/],
    ["0;1;1,500;1", /line 1: the comma in "1,500" could mark decimals or thousands/],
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
    ["just words", /no rows of numbers/],
    ["", /empty/],
    ["1,".repeat(40_000), /line 1: is over 65536 characters/],
  ])("is refused (%#)", (content, message) => expect(() => connectionsIn(content)).toThrow(message));
});

describe("a spike list", () => {
  const spikesIn = (content: string) => readSpikeList(saved("spikes.txt", content), undefined, cells, []);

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
});

test("the quick scan gives the number that JavaScript does", () => {
  const value = new Float64Array(1);
  const scanner = new RowScanner(",", value);
  scanner.decimalMark = ".";
  const written = fc.stringMatching(/^-?\d{1,20}(\.\d{0,20})?([eE][-+]?\d{1,2})?$/);
  const agrees = fc.property(written, (text) => scanner.scan(text) && Object.is(value[0], Number(text)));
  fc.assert(agrees, { seed: 1, numRuns: 5000 });
});

test("any text is read or refused with advice", () => {
  const words = ["0", "1", "2", "0.5", "1e999", "-", "e", "pre", "post", "time", "(ms)", "columns = [", "é"];
  const piece = fc.constantFrom(...words, ...',,;;\t  ."#|\n\n\n\r');
  const survives = fc.property(fc.array(piece, { size: "medium" }), fc.boolean(), (pieces, asSpikes) => {
    const path = saved("fuzz.csv", pieces.join(""));
    try {
      if (asSpikes) readSpikeList(path, undefined, cells, []);
      else readConnectionList(path, undefined, cells, cells, []);
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
    }
  });
  fc.assert(survives, { seed: 1, numRuns: 800 });
});
