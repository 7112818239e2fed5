import { InputError } from "@vspin/base";
import { describe, expect, it } from "vitest";
import { elfOf } from "../../../../test/e2e/programs.fixture.ts";
import { functionAt, parseElf } from "./elf.ts";

const file = elfOf(Buffer.alloc(64), [
  ["thumb", 9, 6],
  ["routine", 32, 0],
  ["first", 0, 8],
]);

describe("an ELF file", () => {
  it("gives each function its own addresses, and one without a size all up to the end", () => {
    const elf = parseElf(file, "a.elf");
    expect([0, 7, 8, 13, 14, 32, 63, 64].map((address) => functionAt(elf, address)?.name)).toEqual([
      "first",
      "first",
      "thumb",
      "thumb",
      undefined,
      "routine",
      "routine",
      undefined,
    ]);
  });

  it("is read or refused as bad input, wherever it is cut or spoilt", () => {
    const cut = [...file.keys()].map((length) => file.subarray(0, length));
    const spoilt = [...file.keys()].map((at) => Buffer.from(file).fill(255, at, at + 1));
    const errors = [...cut, ...spoilt].flatMap((bytes) => {
      try {
        parseElf(bytes, "a.elf");
        return [];
      } catch (error) {
        return [error];
      }
    });
    expect(errors.length).toBeGreaterThan(cut.length / 2);
    expect(errors.filter((error) => !(error instanceof InputError))).toEqual([]);
  });
});
