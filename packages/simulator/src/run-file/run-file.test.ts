import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { InputError } from "@vspin/base";
import { networkToFile, Random, streamSeed } from "@vspin/network";
import { unpack, unpackMultiple } from "msgpackr/unpack";
import { beforeAll, describe, expect, it } from "vitest";
import { scratchFolder } from "../../../../test/scratch.ts";
import { runDocument } from "../document.ts";
import { exportRun } from "../export/index.ts";
import { run, VARIED } from "../networks.fixture.ts";
import { repeatOptions } from "../repeat.ts";
import type { Run } from "../types.ts";
import { startFrames } from "./frames.ts";
import { openRunFile, readRun } from "./reader.ts";

const pathOf = scratchFolder().path;
const sample = (name: string) => fileURLToPath(new URL(`samples/${name}`, import.meta.url));
let original: Run;
let bytes: Buffer;

beforeAll(async () => {
  original = await run(VARIED, {
    out: pathOf("good.vspin"),
    weights: true,
    machine: "spinn3",
    downCores: "0,0,5",
  });
  bytes = readFileSync(pathOf("good.vspin"));
});

function saved(content: Uint8Array | string): string {
  writeFileSync(pathOf("other.vspin"), content);
  return pathOf("other.vspin");
}

function exported(path: string, format: "json" | "csv"): string {
  const file = openRunFile(path);
  try {
    return [...exportRun(file, { format, weights: format === "json" && file.hasWeights })].join("");
  } finally {
    file.close();
  }
}

const payloads = () =>
  (unpackMultiple(bytes) as [number, Buffer][]).slice(1).map(([, payload]) => unpack(payload));

/** A file with right checksums, whatever its frames hold. */
function framed(values: unknown[]): string {
  const pieces: Buffer[] = [];
  values.forEach(startFrames((piece) => pieces.push(Buffer.from(piece))));
  return saved(Buffer.concat(pieces));
}

describe("a run file", () => {
  it("gives back the run that was saved", () => {
    const withFileForm = ({ mapping, ...rest }: Run) => ({
      ...rest,
      mapping: { ...mapping, network: networkToFile(mapping.network) },
    });
    const read = readRun(pathOf("good.vspin"));
    expect(read.recordings[1][1].spikes?.ticks.length).toBeGreaterThan(0);
    expect(withFileForm(read)).toEqual(withFileForm(original));
    expect(runDocument(read)).toEqual(runDocument(original));
  });

  it("holds enough to repeat the run", async () => {
    const read = readRun(pathOf("good.vspin"));
    const again = await run(read.mapping.network, { ...repeatOptions(read), weights: true });
    expect({ ...again.record, host: null }).toEqual({ ...original.record, host: null });
    expect(again.mapping.cores).toEqual(original.mapping.cores);
    expect(again.connections).toEqual(original.connections);
  });

  it("is plain msgpack with snake-case fields", () => {
    expect(unpackMultiple(bytes)[0]).toEqual(["vspin-run", 1]);
    expect(payloads().at(-1)).toMatchObject({
      kind: "run",
      seed: 1,
      model_ms: 95,
      record: { segment_ticks: [60, 35] },
    });
  });

  it("from the first release still opens, with the same content", () => {
    expect(JSON.parse(exported(sample("format-1.vspin"), "json"))).toEqual(
      JSON.parse(readFileSync(sample("format-1.json"), "utf8")),
    );
    expect(runDocument(readRun(sample("format-1.vspin")))).toMatchObject({
      seed: 1,
      model_ms: 95,
      mapping: { neurons: 6 },
    });
  });

  it("from a newer release says so", () => {
    const newer = Buffer.from(bytes);
    newer[11] = 3;
    expect(() => readRun(saved(newer))).toThrow(/newer vspin.*Update vspin/);
  });

  it.for(["", "{}", "populations: []\n".repeat(9)])("is told from the text %j", (text) => {
    expect(() => readRun(saved(text))).toThrow(/not a run file/);
  });

  it("is refused with its end missing, or with more after its end", () => {
    expect(() => readRun(framed(payloads().slice(0, -1)))).toThrow(/cut short/);
    expect(() => readRun(saved(Buffer.concat([bytes, Buffer.of(0)])))).toThrow(/follows its end/);
  });

  it("is refused without one of its frames", () => {
    const second = 12 + 11 + bytes.readUInt32BE(12 + 7);
    expect(() => readRun(saved(Buffer.concat([bytes.subarray(0, 12), bytes.subarray(second)])))).toThrow(
      /checksum/,
    );
  });
});

describe("seeded fuzzing", () => {
  const random = new Random(streamSeed(1, "run file"));
  const below = (limit: number) => Math.floor(random.uniform() * limit);

  it("finds every cut and every flipped bit", () => {
    for (let trial = 0; trial < 300; trial++) {
      const flipped = Buffer.from(bytes);
      flipped[below(trial < 100 ? 40 : bytes.length)] ^= 1 << below(8);
      expect(() => readRun(saved(flipped))).toThrow(InputError);
      expect(() => readRun(saved(bytes.subarray(0, below(bytes.length))))).toThrow(InputError);
    }
  });

  /** Replaces one value, found by a random walk from the top, and returns the way to it. */
  function spoil(tree: Record<string, unknown>): string {
    const odd = [
      null,
      -1,
      0,
      3,
      0.5,
      2 ** 31,
      1e300,
      Number.NaN,
      "",
      "x",
      [],
      {},
      true,
      Buffer.alloc(8, 255),
    ];
    const keys = Object.keys(tree);
    const key = keys[below(keys.length)];
    const child = tree[key];
    const canDescend =
      typeof child === "object" && child !== null && !Buffer.isBuffer(child) && Object.keys(child).length > 0;
    if (canDescend && below(8) > 0) return `${key}.${spoil(child as Record<string, unknown>)}`;
    tree[key] = odd[below(odd.length)];
    return `${key} = ${tree[key]}`;
  }

  it("never crashes on wrong content under right checksums", () => {
    let refused = 0;
    for (let trial = 0; trial < 300; trial++) {
      const values = payloads();
      const last = values[values.length - 1];
      const change = spoil([values[below(values.length)], last, last.mapping, last.record][trial % 4]);
      const path = framed(values);
      try {
        runDocument(readRun(path));
        JSON.parse(exported(path, "json"));
      } catch (error) {
        expect(error, change).toBeInstanceOf(InputError);
        refused++;
      }
    }
    expect(refused).toBeGreaterThan(100);
  });
});
