import { expect, test } from "vitest";
import { aedat, aedat3, davis, nmnist, packet } from "../../../../test/recordings.ts";
import { scratchFolder } from "../../../../test/scratch.ts";
import type { RetinaOptions } from "./options.ts";
import { readRetina } from "./retina.ts";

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
  ["bare.dat", aedat("", EVENTS, 2)],
  [
    "wrapped.aedat",
    aedat(
      VERSION_2,
      EVENTS.map(([time, ...rest]) => [time + 2 ** 31 - 2000, ...rest]),
    ),
  ],
  ["bare.aedat", aedat("", EVENTS)],
  ["davis.aedat", davis("eu.seebetter.ini.chips.davis.DAVIS240C", EVENTS)],
  ["v3.aedat", aedat3(EVENTS)],
  ["sample.bin", nmnist([...EVENTS.slice(0, 2), EVENTS[3], [0, 0, 240, 0], [9000 - 8192, 5, 3, 1]])],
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
  [{ polarity: "off" }, { 0: [0.5] }],
  [{ polarity: "on", invertPolarity: true }, { 0: [0.5] }],
  [{ keepTimes: true }, { 0: [1.5], 3: [1, 3, 9] }],
  [{ polarity: "split" }, { 3: [0, 2, 8], 4: [0.5] }],
  [
    { deadTimeMs: 7.5, startMs: 50 },
    { 0: [50.5], 3: [50, 58] },
  ],
  [{ pixels: 3 }, { 0: [0.5] }],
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
  ["#!AER-DAT3.1\r\n", "has no end"],
  ["#!AER-DAT3.1\r\n#Format: SerializedTS\r\n#!END-HEADER\r\n", "compressed AEDAT 3.1"],
  [Buffer.concat([aedat3(EVENTS), packet(1, 2, EVENTS)]), "events of two cameras"],
  [aedat("", EVENTS.toReversed(), 2), "its times do not rise"],
  ["#!AER-DAT4.0\r\n", "AEDAT 4.0"],
  ["#!AER-DAT2.0\r\n# AEChip: ch.unizh.ini.jaer.chip.cochlea.CochleaAMS1c\r\n", "(CochleaAMS1c)"],
  [aedat("#!AER-DAT2.0\r\n", [[0, 0, 1 << 14, 1]]), "DAVIS camera"],
  ["% date 2020\n% evt 3.0\n\0\0", "Prophesee EVT"],
  ["% Data file containing CD events.\n\0\x08", "Prophesee DAT"],
  ["10 200 1 1", "line 1: pixel (200, 1) is outside"],
  ["10 1 1 7", "the polarity is 7"],
])("refuses by name (%#)", (content, message) => {
  expect(() => readRetina(saved("a.dat", content))).toThrow(message);
});

test("follows AEDAT 3.1's overflow count, and its packets across the pieces of a long file", () => {
  const events = Array.from({ length: 200_000 }, (_, index) => [2 ** 31 - 200_000 + index, 5, 3, 1]);
  const file = Buffer.concat([aedat3(events), packet(1, 1, [[0, 5, 3, 1]], 1)]);
  const { spikeTimes, warnings, summary } = readRetina(saved("a.aedat", file), { region });
  expect([spikeTimes[3].length, spikeTimes[3].at(-1), warnings]).toEqual([200_001, 200, []]);
  expect(summary.passed_over).toEqual(["1 packet of frames, motion or signals", "3 events marked invalid"]);
  expect(readRetina(saved("a.aedat", file.subarray(0, -20))).warnings).toMatchObject([
    { code: "recording_cut_off" },
  ]);
});

test("takes the sensor's size from the file, and refuses another", () => {
  const path = saved("a.aedat", davis("Davis346red", [[0, 345, 259, 1]]));
  expect(readRetina(path).spikeTimes.findIndex(({ length }) => length > 0)).toBe(346 * 260 - 1);
  expect(() => readRetina(path, { sensor: { width: 240, height: 180 } })).toThrow(
    "is from one of 346 by 260",
  );
  expect(readRetina(saved("a.txt", "240 180\n0.5 1 1 1")).spikeTimes).toHaveLength(240 * 180);
});

/** Each case has stamps in ms, the times that they become, and the warnings. */
test.each<[string, number[], (number | undefined)[], string[]]>([
  ["small disorder", [10, 30, 20], [0, 20, 10], []],
  ["a pause", [0, 10, 60_000, 60_010], [0, 10, 60_000, 60_010], []],
  ["sparse events", [0, 20_000, 40_000, 60_000], [0, 20_000, 40_000, 60_000], []],
  ["two resets", [5000, 5010, 0, 3000, 0, 10], [0, 10, 10, 3010, 3010, 3020], ["clock_reset"]],
  ["sparse events and a reset", [0, 2000, 4000, 0, 2000], [0, 2000, 4000, 4000, 6000], ["clock_reset"]],
  ["zero stamps first", [0, 0, 0, 9e5, 9e5 + 10], [undefined, undefined, undefined, 0, 10], ["stray_stamp"]],
  ["a zero stamp within", [5000, 5010, 0, 5020], [0, 10, undefined, 20], ["stray_stamp"]],
  ["a late stamp within", [0, 10, 2e6, 20], [0, 10, undefined, 20], ["stray_stamp"]],
  ["a zero stamp last", [9e5, 9e5 + 10, 0], [0, 10, undefined], ["stray_stamp"]],
  [
    "a stray at a reset",
    [5e4, 5e4 + 10, 2e6, 0, 10],
    [0, 10, undefined, 10, 20],
    ["stray_stamp", "clock_reset"],
  ],
  ["a straggler at a wrap", [2_147_480, 1, 2_147_482, 3], [0, 4.648, 2, 6.648], []],
  ["a zero stamp before a wrap", [2_147_000, 0, 2_147_010, 5], [0, undefined, 10, 488.648], ["stray_stamp"]],
  ["a step back of under a second", [0, 300, 0, 300], [0, 300, 0, 300], ["recording_unordered"]],
])("mends a clock with %s in every format", (_, stamps, times, codes) => {
  const events = stamps.map((ms, index) => [ms * 1000, index, 0, 1]);
  const text = (unit: string, per: number) =>
    `t_${unit} x y p\n${events.map(([us, x]) => `${us / per} ${x} 0 1`).join("\n")}`;
  for (const content of [
    aedat(VERSION_2, events),
    davis("Davis240", events),
    aedat3(events),
    text("us", 1),
    text("s", 1e6),
  ]) {
    const { spikeTimes, warnings } = readRetina(saved("a.dat", content));
    expect(stamps.map((_, pixel) => spikeTimes[pixel][0])).toEqual(times);
    expect(warnings.map(({ code }) => code)).toEqual(codes);
  }
});

test("sorts a table that is listed pixel by pixel, or when told to", () => {
  const rows = [0, 1, 2].flatMap((x) => [0, 2, 4].map((s) => `${s} ${x} 0 1`)).join("\n");
  const { spikeTimes, warnings } = readRetina(saved("a.txt", rows), { timeUnit: "s" });
  expect([[...spikeTimes[2]], warnings[0].code]).toEqual([[0, 2000, 4000], "recording_unordered"]);
  expect(firing("a.txt", "5 0 0 1\n0 1 0 1", { timeUnit: "s", repairClock: false })).toEqual({
    0: [5000],
    1: [0],
  });
});
