import { describe, expect, it } from "vitest";
import { scratchFolder } from "../../../../../test/scratch.ts";
import { boardVersion } from "../../arm/toolchain.ts";
import { machineFor } from "./options.ts";

const small = scratchFolder().write("spynnaker.cfg", "[Machine]\nversion = 3\ndown_chips = 1,1\n");

describe("the machine for a script", () => {
  it("has as many boards as the toolchain's estimate needs, unless the script or a flag says", () => {
    const boards = (flags: object, need: object) =>
      machineFor(flags, [], { boards: null, chips: null, ...need }).boards;
    expect([1, 46, 47, 139].map((chips) => boards({}, { chips }))).toEqual([1, 1, 3, 6]);
    expect([boards({}, { boards: 3, chips: 1 }), boards({ boards: 1 }, { boards: 3, chips: 100 })]).toEqual([
      3, 1,
    ]);
  });

  it("follows the configuration, and the flags before that", () => {
    const configured = machineFor({}, [small], { boards: null, chips: 100 });
    expect([configured.chips.length, boardVersion(configured)]).toEqual([3, 3]);
    const flagged = machineFor({ machine: "spinn5", downChips: "2,2:3,3" }, [small]);
    expect([flagged.chips.length, boardVersion(flagged)]).toEqual([46, 5]);
  });
});
