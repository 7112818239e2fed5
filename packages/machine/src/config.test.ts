import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { ENCODINGS, samplePath, saved } from "./files.fixture.ts";
import { bootMachine, readConfig, withConfig } from "./index.ts";

const SAMPLE = samplePath("spynnaker.cfg");
const TEXT = readFileSync(SAMPLE, "utf8");
const read = (text: string | Buffer) => readConfig([saved("my.cfg", text)]);

const EXPECTED = {
  machine: {
    machine: "spinn5",
    size: { width: 12, height: 12 },
    downChips: "3,4:5,5",
    downCores: "1,1,5:2,2,3-7",
    maxSdramBytes: 1e6,
  },
  timeScaleFactor: 10,
  settings: { spikesPerSecond: 12.5, dropLateSpikes: true },
  warnings: [],
};

test("a configuration describes a machine without its address", () => {
  const config = readConfig([SAMPLE]);
  expect(config).toMatchObject(EXPECTED);
  expect(JSON.stringify(config)).not.toContain("board.invalid");
  const { chips, dead } = bootMachine(config.machine);
  expect([chips.length, dead.cores.length, chips[0].sdramBytes]).toEqual([142, 6, 1e6]);
});

test.each([
  ...ENCODINGS,
  ["tabs", (text) => Buffer.from(text.replaceAll(" = ", "\t=\t").replace(/^/gm, "\t"))],
  ["a decimal comma", (text) => Buffer.from(text.replace("12.5", "12,5"))],
  ["capitals", (text) => Buffer.from(text.toUpperCase())],
  ["comments after values", (text) => Buffer.from(text.replace(/(\d)$/gm, "$1  ; as it was # once"))],
  ["quotes", (text) => Buffer.from(text.replace(/= (.*)$/gm, '= "$1"'))],
] satisfies typeof ENCODINGS)("it reads the same with %s", (_, encode) => {
  expect(read(encode(TEXT))).toMatchObject(EXPECTED);
});

test("a list may go on over indented lines", () => {
  const { machine } = read("[Machine]\ndown_chips = 1,1:\n  2,2:3,3\nversion = 5");
  expect(bootMachine(machine).dead.chips).toHaveLength(3);
});

test("the descriptions in the toolchain's own files are not options", () => {
  const config = read(
    "[Machine]\nversion = 5\n@version = Such as:\n  version = 3\n  [a link](#x) or\n  [another]\n  more",
  );
  expect(config).toMatchObject({ machine: { machine: "spinn5" }, warnings: [] });
});

test("later files override earlier ones, None included, and flags override all", () => {
  const config = readConfig([SAMPLE, saved("my.cfg", "[Machine]\ndown_chips = None\ntime_scale_factor = 2")]);
  expect([config.machine.downChips, config.timeScaleFactor]).toEqual([undefined, 2]);
  const machine = bootMachine(
    withConfig({ boards: 1, downCores: "1,1,9", downLinks: undefined }, config.machine),
  );
  expect([machine.chips.length, machine.dead.cores]).toEqual([48, [{ x: 1, y: 1, p: 9 }]]);
});

test("json_path is found beside the configuration", () => {
  const path = saved("my.cfg", "[Machine]\nversion = 5\njson_path = board.json");
  writeFileSync(join(dirname(path), "board.json"), readFileSync(samplePath("four-chips.json")));
  expect(bootMachine(readConfig([path]).machine).chips).toHaveLength(4);
});

test.each([
  ["[Machine]\ndown_chip = 1,1", /line 2: down_chip has no effect: did you mean down_chips/],
  ["[Mapping]\ndown_chips = 1,1", /belongs under \[Machine\]/],
  ["[Machine]\nmachineTimeStep = 100", /sets its own time step/],
  ["[Simulation]\nn_colour_bits = 2", /always takes it as 4/],
])("%j draws a warning", (text, message) => {
  expect(read(text).warnings).toMatchObject([{ message: expect.stringMatching(message) }]);
});

test.each([
  ["version = 5", /line 1: this stands before any section/],
  ["[Machine]\nversion 5", /line 2: expected name = value/],
  ["[Machine]\nversion = 6", /version: expected one of 2, 3, 4, 5, 201, 248/],
  ["[Machine]\nwidth = 12", /both width and height/],
  ["[Machine]\nversion = 5\nVersion = 3", /line 3: Version: this is given twice/],
  ["[Machine]\ntime_scale_factor = 1,000", /may group thousands/],
  ["[Machine]\ntime_scale_factor = 0.5", /a whole number from 1/],
  ["[Machine]\n\ndown_links = 1,1", /line 3: down_links "1,1": write x,y,link/],
  ["[Simulation]\ndrop_late_spikes = maybe", /True or False/],
])("%j is refused", (text, message) => {
  expect(() => bootMachine(read(text).machine)).toThrow(message);
});

test("a damaged configuration boots or is refused, and never crashes", () => {
  const path = saved("my.cfg", "");
  const damage = fc.tuple(
    fc.nat(TEXT.length),
    fc.nat(4),
    fc.constantFrom(..."0179-,.:;#=[] \n", "", "999", "__proto__"),
  );
  for (const [at, removed, inserted] of fc.sample(damage, { seed: 1, numRuns: 200 })) {
    writeFileSync(path, TEXT.slice(0, at) + inserted + TEXT.slice(at + removed));
    try {
      expect(bootMachine(readConfig([path]).machine).chips.length).toBeGreaterThan(0);
    } catch (error) {
      expect(error).toMatchObject({ name: "InputError" });
    }
  }
});
