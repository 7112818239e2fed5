import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { scratchFolder } from "../../../test/scratch.ts";
import { withField } from "./fields.ts";
import { expandPoints, parseAxis, readPoints } from "./points.ts";

const { folder } = scratchFolder();

function pointsIn(content: string | Buffer, name = "points.csv") {
  writeFileSync(join(folder, name), content);
  return readPoints(join(folder, name));
}

describe("parseAxis", () => {
  it.each([
    ["a=1,2.5,true,base", [1, 2.5, true, "base"]],
    ["a=-0.3:0.3:0.1", [-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3]],
    ["a=3:1,10:25:10", [3, 2, 1, 10, 20]],
    ["a=1e-9:3e-9:1e-9", [1e-9, 2e-9, 3e-9]],
    ["a=C:\\data", ["C:\\data"]],
  ])("reads %s", (text, values) => {
    expect(parseAxis(text)).toEqual(["a", values]);
  });

  it.each([
    ["a", /KEY=A,B,C/],
    ["a=1,,2", /missing between the commas/],
    ["a=1:5:0", /do not lead/],
    ["a=1:5:-1", /do not lead/],
    ["a=0:1e12", /may have 1000000 runs/],
  ])("refuses %s", (text, message) => {
    expect(() => parseAxis(text)).toThrow(message);
  });
});

describe("expandPoints", () => {
  it("combines each listed point with the grid, the last axis fastest", () => {
    const { points } = expandPoints({
      network: "",
      points: [{ a: 1 }, { a: 2 }],
      grid: [parseAxis("b=x,y")],
    });
    expect(points.map(({ a, b }) => `${a}${b}`)).toEqual(["1x", "1y", "2x", "2y"]);
  });

  it("refuses repeats, and a grid that is too large before building it", () => {
    expect(() => expandPoints({ network: "", grid: [parseAxis("a=1,1")] })).toThrow(/listed twice/);
    expect(() => expandPoints({ network: "", grid: [parseAxis("a=1")], fixed: { a: 2 } })).toThrow(
      /given twice/,
    );
    const grid = ["a", "b", "c"].map((name) => parseAxis(`${name}=1:10000`));
    expect(() => expandPoints({ network: "", grid })).toThrow(/may have 1000000 runs/);
  });
});

describe("readPoints", () => {
  const expected = [
    { rate: 1.5, state: "base" },
    { rate: 20, state: "reduced" },
  ];

  it.each([
    "rate,state\n1.5,base\n20,reduced\n",
    "\ufeffsep=;\r\nrate;state\r\n1,5;base\r\n;\r\n20;reduced",
    "My points\n\n# two of them\nstate\trate\nbase\t1.5\nreduced\t20\n",
    'Title,\n"rate", "state"\n"1,5", base\n20, reduced,\n',
    "rate  state\n1.5   base\n20    reduced\n",
    "rate,,state\n1.5,,base\n20,,reduced\n",
    Buffer.from("\ufeffrate,state\n1.5,base\n20,reduced\n", "utf16le"),
  ])("reads variant %#", (content) => {
    expect(pointsIn(content)).toEqual(expected);
  });

  it("reads the output of numpy.savetxt, and keeps a spreadsheet's error in sight", () => {
    expect(pointsIn("# a b\n1.5e+00 2.0e+01\n")).toEqual([{ a: 1.5, b: 20 }]);
    expect(pointsIn("a,b\n#DIV/0!,1\n")).toEqual([{ a: "#DIV/0!", b: 1 }]);
  });

  it.each([
    'a,b\n"1,250.5","25,000"\n',
    "a;b\n1.250,5;25.000\n",
    "a;b\n1\u00a0250,5;25\u00a0000\n",
    ",a,b\n0,1250.5,25000\n",
  ])("reads grouped thousands and pandas' index: %j", (content) => {
    expect(pointsIn(content)).toEqual([{ a: 1250.5, b: 25_000 }]);
  });

  it("takes numbers out of their quotes", () => {
    expect(pointsIn('[{"a": "1.5", "b": "007"}]', "points.json")).toEqual([{ a: 1.5, b: "007" }]);
  });

  it("reads YAML", () => {
    expect(pointsIn("- {rate: 1.5, state: base}\n- {rate: 20, state: reduced}", "points.yaml")).toEqual(
      expected,
    );
  });

  it.each([
    ["1,2\n3,4\n", /header/],
    ["a,b\n1,2\n3\n", /line 3: expected a value for each of a, b/],
    ["a\n1,5\n", /line 2: expected a value/],
    ["a;b\n1,000;2\n", /could mark decimals or thousands: it is 1 or 1000/],
    ["a,a\n1,2\n", /two columns/],
  ])("refuses %j", (content, message) => {
    expect(() => pointsIn(content)).toThrow(message);
  });
});

describe("withField", () => {
  const file = {
    populations: [
      { label: "L2.3", size: 1 },
      { label: "inh", size: 2 },
    ],
  };
  const sizes = (path: string) =>
    (withField(file, path, 9) as typeof file).populations.map(({ size }) => size);

  it("names an item by label, index or star, and leaves the original alone", () => {
    expect(["populations.L2.3.size", "populations[1].size", "populations.*.size"].map(sizes)).toEqual([
      [9, 2],
      [1, 9],
      [9, 9],
    ]);
    expect(file.populations[0].size).toBe(1);
  });

  it("adds a field that was left to its default, as the file's own", () => {
    expect(withField({}, "settings.ring_buffer_sigma", 3)).toEqual({ settings: { ring_buffer_sigma: 3 } });
    expect(JSON.stringify(withField({}, "__proto__.x", 1))).toBe('{"__proto__":{"x":1}}');
  });

  it("says what is wrong with a path", () => {
    expect(() => sizes("populations.inj.size")).toThrow('Did you mean "inh"?');
    expect(() => sizes("populations.2.size")).toThrow("index below 2");
    expect(() => sizes("populations.inh.size.x")).toThrow("End the path there");
  });
});
