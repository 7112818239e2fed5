import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { bootDocument, bootMachine, type Machine, type MachineOptions, oppositeLink } from "./index.ts";

function counts(options: MachineOptions): number[] {
  const { boards, chips, links } = bootDocument(bootMachine(options));
  return [boards, chips, links];
}

function chipAt({ chips }: Machine, x: number, y: number) {
  const chip = chips.find((candidate) => candidate.x === x && candidate.y === y);
  if (!chip) throw new Error(`no chip ${x},${y}`);
  return chip;
}

describe("built-in machines", () => {
  test.each([
    ["spinn5", 48, 856, 759, 120, 27],
    ["spinn3", 4, 72, 63, 8, 3.56],
    ["spinnaker2", 48, 48 * 153, 48 * 151, 120, null],
    ["spinnaker2-chip", 1, 153, 151, 0, null],
    ["jib2", 1, 8, 8, 0, null],
  ])("%s", (machine, chips, cores, application_cores, links, idle_watts) => {
    const expected = { boards: 1, chips, cores, application_cores, links, idle_watts };
    expect(bootDocument(bootMachine({ machine }))).toMatchObject(expected);
  });

  test("boards come in triads that do not wrap", () => {
    expect(counts({ boards: 2 })).toEqual([3, 144, 384]);
    expect(counts({ boards: 3 })).toEqual([3, 144, 384]);
    expect(counts({ boards: 6 })).toEqual([6, 288, 784]);
    expect(bootMachine({ boards: 7 })).toMatchObject({ boards: 12, width: 28, height: 28 });
  });

  test.each([
    [12, 12, [3, 144, 432]],
    [12, 16, [3, 144, 400]],
    [24, 12, [6, 288, 864]],
    [24, 24, [12, 576, 1728]],
  ])("each side of %i x %i wraps if it is a multiple of 12", (width, height, expected) => {
    expect(counts({ size: { width, height } })).toEqual(expected);
  });

  test("only a machine that tiles can grow", () => {
    expect(bootMachine().maxBoards).toBe(1200);
    expect(bootMachine({ machine: "spinn3" }).maxBoards).toBe(1);
    expect(() => bootMachine({ machine: "spinn3", boards: 3 })).toThrow(/--boards: spinn3 is fixed at 2 x 2/);
  });
});

describe("dead parts", () => {
  test("a dead chip takes its links, and a dead link goes both ways", () => {
    expect(counts({ downChips: "3,3" })).toEqual([1, 47, 114]);
    const machine = bootMachine({ downLinks: "1,1,4:0,0,1" });
    expect([chipAt(machine, 0, 0).links[1], chipAt(machine, 1, 1).links[4]]).toEqual([-1, -1]);
    expect(machine.dead.links).toEqual([{ x: 0, y: 0, link: 1 }]);
    expect(chipAt(machine, 1, 1).homeHops).toBe(2);
  });

  test("system cores move up past dead ones, and another monitor is elected", () => {
    const machine = bootMachine({ downCores: "0,0,2-15: 1,0,-10 :2,0,0" });
    expect(chipAt(machine, 0, 0)).toMatchObject({ cores: 4, monitor: 0, applicationCores: [17] });
    expect(chipAt(machine, 1, 0).monitor).toBe(1);
    expect(machine.dead.cores).toContainEqual({ x: 2, y: 0, p: 1 });
  });

  test("a chip without cores is dead", () => {
    expect(bootMachine({ downCores: "2,2,0-17" }).dead.chips).toEqual([{ x: 2, y: 2 }]);
  });

  test("a SpiNNaker2 core can be named by its quad", () => {
    expect(bootMachine({ machine: "spinnaker2", downCores: "0,0,7.5.1" }).dead.cores).toEqual([
      { x: 0, y: 0, p: 6 },
    ]);
  });

  test("an address makes coordinates local to a board", () => {
    expect(bootMachine({ boards: 3, downChips: "1,1,127.0.4.8" }).dead.chips).toEqual([{ x: 5, y: 9 }]);
  });

  test("a board whose Ethernet chip is dead is cut off", () => {
    const machine = bootMachine({ boards: 3, downChips: "4,8" });
    expect([machine.boards, machine.chips.length, machine.dead.cutOff.length]).toEqual([2, 96, 47]);
    expect(machine.warnings.map(({ code }) => code)).toEqual(["chips_cut_off"]);
  });

  test("a chip that only another board can reach is cut off", () => {
    const machine = bootMachine({ boards: 3, downLinks: "7,7,3:7,7,4:7,7,5" });
    expect(machine.dead.cutOff).toEqual([{ x: 7, y: 7 }]);
  });

  test("a part that is not there is a warning while the machine may grow", () => {
    expect(bootMachine({ downChips: "9,9" }).warnings[0].code).toBe("dead_part_absent");
    expect(() => bootMachine({ downChips: "9,9", strict: true })).toThrow(/has no chip 9,9/);
  });

  test.each([
    [{ downChips: "0,0" }, /no Ethernet chip works/],
    [{ downChips: "1,2,3" }, /--down-chips "1,2,3": write x,y/],
    [{ downChips: "1,-1" }, /write x,y/],
    [{ downChips: "1,256" }, /0 to 255/],
    [{ downCores: "1,1,18", strict: true }, /id from 1 to 17/],
    [{ downCores: "1,1,7-3" }, /ascending range/],
    [{ downCores: "1,1,1-99999999999", strict: true }, /id from 1 to 17/],
    [{ downLinks: "1,1,6" }, /0 \(E\)/],
    [{ boards: 1201 }, /from 1 to 1200/],
    [{ size: { width: 10, height: 10 } }, /cannot tile 10 x 10/],
    [{ machine: "spin5" }, /Did you mean "spinn5"/],
  ])("%j is refused", (options, message) => {
    expect(() => bootMachine(options)).toThrow(message);
  });

  test("whatever is dead, links are mutual and every route leads home within its board", () => {
    const side = fc.integer({ min: 1, max: 15 });
    const list = (...fields: fc.Arbitrary<number>[]) =>
      fc.array(fc.tuple(...fields), { maxLength: 60, size: "max" }).map((items) => items.join(":"));
    const property = fc.property(list(side, side), list(side, side, fc.nat(5)), (downChips, downLinks) => {
      const { chips, dead } = bootMachine({ boards: 3, downChips, downLinks });
      expect(chips.length + dead.chips.length + dead.cutOff.length).toBe(144);
      const isSound = chips.every(({ links, homeLink, homeHops, ethernet }, index) => {
        const next = chips[links[homeLink]];
        const leadsHome =
          homeHops === 0 ? ethernet === index : next.homeHops === homeHops - 1 && next.ethernet === ethernet;
        return (
          leadsHome && links.every((far, link) => far < 0 || chips[far].links[oppositeLink(link)] === index)
        );
      });
      expect(isSound).toBe(true);
    });
    fc.assert(property, { seed: 1, numRuns: 50 });
  });
});
