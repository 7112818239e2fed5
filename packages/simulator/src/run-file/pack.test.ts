import { expect, test } from "vitest";
import { packedBlocks, packr } from "./pack.ts";

test.each([0, 15, 16, 65_535, 65_536, 200_001])(
  "a network with lists of %i packs as msgpack packs plain lists",
  (length) => {
    const numbers = Array.from({ length }, (_, i) => (i % 3 ? i : i + 0.5));
    const names = Object.fromEntries(numbers.slice(0, 20).map((i) => [`n${i}`, null]));
    const network = { lists: [Float64Array.from(numbers)], absent: undefined, names };
    const packed = Buffer.concat([...packedBlocks({ kind: "run", network })]);
    expect(packed.equals(packr.pack({ kind: "run", network: { lists: [numbers], names } }))).toBe(true);
  },
);
