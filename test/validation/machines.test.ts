import { bootDocument, bootMachine } from "@vspin/machine";
import { expect, test } from "vitest";
import { referencePath } from "./reference.ts";

const boot = (name: string) => bootMachine({ machine: referencePath("mapping", "machines", `${name}.json`) });

test.each([
  ["virtual", 1, 48, 856, 120, ""],
  ["virtual_fiddle", 1, 48, 856, 120, ""],
  ["spinn4", 1, 47, 834, 117, "4,7"],
  ["test48", 1, 44, 786, 101, "3,5 4,5 5,6 5,7"],
  ["spinn2", 1, 47, 838, 116, "1,4"],
  ["h40w16", 9, 429, 7288, 1164, "2,1 5,14 5,23"],
])("%s has SpiNNMachine's chips, cores and links", (name, boards, chips, cores, links, deadChips) => {
  const document = bootDocument(boot(name));
  expect(document).toMatchObject({ boards, chips, cores, links });
  expect(document.dead.chips.map(({ x, y }) => `${x},${y}`).sort()).toEqual(deadChips.match(/\S+/g) ?? []);
});

test("spinn5 is the toolchain's virtual board, chip for chip", () => {
  expect(bootMachine().chips).toEqual(boot("virtual").chips);
});

test("a chip's own resources are kept", () => {
  expect(boot("virtual_fiddle").chips.filter((chip) => chip.routingEntries < 1023)).toMatchObject([
    { x: 1, y: 1, routingEntries: 1013 },
  ]);
});

test("broken links are told from the edge of the machine", () => {
  expect(boot("h40w16").dead.links).toEqual([
    { x: 12, y: 18, link: 2 },
    { x: 12, y: 19, link: 0 },
  ]);
});
