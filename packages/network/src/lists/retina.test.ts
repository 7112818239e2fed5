import { InputError } from "@vspin/base";
import fc from "fast-check";
import { expect, test } from "vitest";
import { scratchFolder } from "../../../../test/scratch.ts";
import { type RetinaOptions, readRetina } from "./retina.ts";

const saved = scratchFolder().write;
const VERSION_2 = "#!AER-DAT2.0\r\n# AEChip: ch.unizh.ini.jaer.chip.retina.DVS128\r\n";

/** Time in us, x, y, polarity. */
const EVENTS = [
  [1000, 5, 3, 1],
  [1500, 4, 2, 0],
  [9000, 5, 3, 1],
  [3000, 5, 3, 1],
  [9500, 100, 35, 1],
];
const region = { x: 4, y: 2, width: 2, height: 2 };

function aedat(header: string, events: number[][], addressBytes = 4): Buffer {
  const records = Buffer.alloc(events.length * (addressBytes + 4));
  for (const [index, [time, x, y, polarity]] of events.entries()) {
    const end = records.writeUIntBE((y << 8) | (x << 1) | polarity, index * (addressBytes + 4), addressBytes);
    records.writeInt32BE(time | 0, end);
  }
  return Buffer.concat([Buffer.from(header), records]);
}

/** The neurons that fire, with their times. */
function firing(name: string, content: string | Uint8Array, options: RetinaOptions = {}) {
  const { spikeTimes } = readRetina(saved(name, content), options);
  return Object.fromEntries(
    spikeTimes.flatMap((times, neuron) => (times.length > 0 ? [[neuron, [...times]]] : [])),
  );
}

test("decodes the documented record", () => {
  const record = Buffer.concat([Buffer.from("#!AER-DAT2.0\n"), Buffer.from("0000030B000003E8", "hex")]);
  expect(firing("a.aedat", record, { polarity: "on", startMs: 50 })).toEqual({ [3 * 128 + 5]: [50] });
});

test.each<[string, string | Uint8Array]>([
  ["v2.aedat", aedat(VERSION_2, [...EVENTS, [0, 5, 128 + 3, 1]])],
  ["v1.aedat", aedat("#!AER-DAT1.0\r\n", EVENTS, 2)],
  ["bare.dat", aedat("", EVENTS.toReversed(), 2)],
  [
    "wrapped.aedat",
    aedat(
      VERSION_2,
      EVENTS.map(([time, ...rest]) => [time + 2 ** 31 - 2000, ...rest]),
    ),
  ],
  ["micro.txt", EVENTS.map((event) => event.join(" ")).join("\n")],
  ["seconds.txt", EVENTS.map(([time, ...rest]) => [1.6e9 + time / 1e6, ...rest].join(" ")).join("\n")],
  [
    "named.csv",
    `X;Y;P;t [ms]\n${EVENTS.map(([t, x, y, p]) => `${x};${y};${p || -1};${t / 1000}`).join("\n")}`,
  ],
])("reads %s", (name, content) => {
  expect(firing(name, content, { region })).toEqual({ 0: [0.5], 3: [0, 2, 8] });
});

test.each<[RetinaOptions, object]>([
  [{ polarity: "off" }, { 0: [0] }],
  [{ polarity: "on", invertPolarity: true }, { 0: [0] }],
  [{ polarity: "split" }, { 3: [0, 2, 8], 4: [0.5] }],
  [
    { deadTimeMs: 7.5, startMs: 50 },
    { 0: [50.5], 3: [50, 58] },
  ],
  [{ pixels: 3 }, { 0: [0] }],
  [
    { mirrorX: true, region: { ...region, x: 122 } },
    { 1: [0.5], 2: [0, 2, 8] },
  ],
])("applies %j", (options, expected) => {
  expect(firing("a.aedat", aedat(VERSION_2, EVENTS), { region, ...options })).toEqual(expected);
});

test("keeps records whole across the pieces of a long file, and warns of a cut-off one", () => {
  const events = Array.from({ length: 200_000 }, (_, index) => [index * 10, 5, 3, 1]);
  const { spikeTimes, warnings } = readRetina(saved("a.aedat", aedat(VERSION_2, events).subarray(0, -3)), {
    region,
  });
  expect([spikeTimes[3].length, spikeTimes[3].at(-1)]).toEqual([199_999, 1999.98]);
  expect(warnings).toMatchObject([{ code: "recording_cut_off" }]);
});

test("says when it assumes a unit of time", () => {
  const path = saved("a.txt", "10 1 1 1");
  expect(readRetina(path).warnings).toMatchObject([{ code: "time_unit_assumed" }]);
  expect(readRetina(path, { timeUnit: "ms" }).warnings).toEqual([]);
});

test.each<[string | Uint8Array, string]>([
  ["#!AER-DAT3.1\r\n", "AEDAT 3.1"],
  ["#!AER-DAT4.0\r\n", "AEDAT 4.0"],
  ["#!AER-DAT2.0\r\n# AEChip: eu.seebetter.ini.chips.davis.DAVIS240C\r\n", "DAVIS camera"],
  [aedat("#!AER-DAT2.0\r\n", [[0, 0, 1 << 14, 1]]), "DAVIS camera"],
  ["% date 2020\n% evt 3.0\n\0\0", "Prophesee EVT"],
  ["% Data file containing CD events.\n\0\x08", "Prophesee DAT"],
  ["10 200 1 1", "line 1: pixel (200, 1) is outside"],
  ["10 1 1 7", "the polarity is 7"],
])("refuses by name (%#)", (content, message) => {
  expect(() => readRetina(saved("a.dat", content))).toThrow(message);
});

test("any bytes are read or refused with advice", () => {
  const header = fc.constantFrom("", "#", "%", "#!AER-DAT1.0\n", VERSION_2);
  const survives = fc.property(header, fc.uint8Array({ size: "medium" }), (start, bytes) => {
    try {
      readRetina(saved("fuzz.aedat", Buffer.concat([Buffer.from(start), bytes])), { region });
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
    }
  });
  fc.assert(survives, { seed: 1, numRuns: 500 });
});
