import { readFileSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { describe, expect, test } from "vitest";
import { builtInMachines } from "./description.ts";
import { machineJsonSchema, parseMachineFile } from "./file-schema.ts";
import { ENCODINGS, samplePath, saved } from "./files.fixture.ts";
import { bootDocument, bootMachine } from "./index.ts";

const readJson = (path: string) =>
  JSON.parse(readFileSync(new URL(`../../../${path}`, import.meta.url), "utf8"));
const bootFile = (content: object) => bootMachine({ machine: saved("mine.json", JSON.stringify(content)) });

describe("the built-in files", () => {
  test.each(builtInMachines())("%s follows the schema", (name) => {
    expect(parseMachineFile(readJson(`machines/${name}.json`), name).name).toBe(name);
  });

  test("every cost and power figure of spinn5 has its source", () => {
    const file = readJson("machines/spinn5.json");
    const figures = ["costs", "power"].flatMap((part) =>
      Object.keys(file[part]).map((name) => `${part}.${name}`),
    );
    expect(figures.filter((figure) => !(figure in file.sources))).toEqual(["power.basis"]);
  });

  test("the stored JSON Schema is current", async () => {
    const [path, current] = ["schemas/machine.schema.json", machineJsonSchema()];
    // The formatter lays the file out in its own way, so only a real change is a mismatch; `vitest -u` writes it.
    if (!isDeepStrictEqual(readJson(path), current)) {
      await expect(JSON.stringify(current, null, 2)).toMatchFileSnapshot(`../../../${path}`);
    }
    expect(readJson(path)).toHaveProperty("title", "vspin machine");
  });
});

describe("a machine file", () => {
  const torus = bootMachine({ machine: samplePath("torus.yaml") });

  test("of format 1 can be a torus with its own chips, faults, costs and power", () => {
    const expected = { chips: 23, cores: 228, links: 72 - 6 - 1, clock_mhz: 133.5, idle_watts: 8.5 };
    expect(bootDocument(torus)).toMatchObject(expected);
    expect(torus.costs).toEqual({ ...bootMachine().costs, word: 21.5 });
    expect(torus.chips.filter((chip) => chip.routingEntries === 500)).toMatchObject([{ x: 1, y: 1 }]);
  });

  test.each(ENCODINGS)("reads the same with %s", (_, encode) => {
    const text = readFileSync(samplePath("torus.yaml"), "utf8");
    expect(bootMachine({ machine: saved("torus.yaml", encode(text)) })).toEqual(torus);
  });

  test("inherits power only while it describes the same hardware", () => {
    expect(bootFile({ chip: { sdram_bytes: 1000 } }).power).toEqual(bootMachine().power);
    expect(bootFile({ power: { board_watts: 32 } }).power).toMatchObject({
      boardWatts: 32,
      coreWatts: 0.034,
    });
    expect(bootFile({ chip: { clock_mhz: 400 } }).power).toBeNull();
    expect(bootFile({ layout: "grid", width: 3, height: 3 }).power).toBeNull();
  });

  test("tiles if it states no size", () => {
    const machine = saved("mine.yaml", "chip: {cores: 4}\ndown_chips: [[4,9]]");
    expect(bootDocument(bootMachine({ machine, boards: 3 }))).toMatchObject({ name: "mine", cores: 4 * 143 });
  });

  test.each([
    [{ format_version: 2, novelty: 1 }, /format_version: .*newer vspin/],
    [{ chip: { core: 4 } }, /chip\.core: .*Did you mean "cores"/],
    [{ costs: { neuron: { IF_cur_exp: 1 } } }, /Did you mean "IF_curr_exp"/],
    [{ costs: { link_packets_per_s: 0 } }, /costs\.link_packets_per_s: must be at least 1/],
    [{ extends: "../package" }, /extends: unknown machine/],
    [{ layout: "grid" }, /needs a width and a height/],
    [{ layout: "grid", width: 1e6, height: 1e6 }, /width: must be at most 256/],
    [{ width: 16, height: 16, wrap: true }, /wrap: boards wrap exactly where/],
    [{ exceptions: [{ x: 7, y: 0, cores: 1 }] }, /no chip 7,0/],
    [{ extends: "jib2", power: { board_watts: 1 } }, /power: give run_watts/],
    [{ down_cores: [[1, 1]] }, /mine\.json: down_cores "1,1": write x,y,core/],
    [{ down_chips: 4.1 }, /down_chips: write the items in quotes/],
    [[], /expected an object/],
  ])("%j is refused", (content, message) => {
    expect(() => bootFile(content)).toThrow(message);
  });
});

describe("SpiNNMachine's JSON", () => {
  const sample = () => JSON.parse(readFileSync(samplePath("four-chips.json"), "utf8"));

  test("gives each chip its resources, and a one-way link counts as dead", () => {
    const machine = bootFile(sample());
    expect(bootDocument(machine)).toMatchObject({
      cores: 71,
      application_cores: 61,
      links: 7,
      idle_watts: 3.56,
    });
    expect(machine.chips.map((chip) => chip.routingEntries)).toEqual([1023, 1000, 1023, 1023]);
    expect(machine.chips[0].sdramBytes).toBe(120_000_000);
    expect(machine.dead.links).toEqual([{ x: 0, y: 1, link: 0 }]);
  });

  test("is refused with a chip twice, a chip outside, or an end cut off", () => {
    const { chips, ...rest } = sample();
    expect(() => bootFile({ ...rest, chips: [...chips, chips[1]] })).toThrow(
      /chips\[4\]: chip 0,1 is listed twice/,
    );
    expect(() => bootFile({ ...rest, chips: [[2, 0, chips[0][2]]] })).toThrow(/lies outside 2 x 2/);
    const machine = saved("cut.json", JSON.stringify(sample()).slice(0, -40));
    expect(() => bootMachine({ machine })).toThrow(/cut off/);
  });
});
