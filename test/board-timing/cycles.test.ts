import { bootMachine } from "@vspin/machine";
import { expect, it } from "vitest";
import { assemble, WAIT } from "../../packages/arm/src/cpu/assembler.fixture.ts";
import { ITCM_BYTES } from "../../packages/arm/src/cpu/layout.ts";
import { Processors } from "../../packages/arm/src/cpu/processors.ts";
import { execProgram } from "../../packages/arm/src/host/exec.ts";
import { readTiming } from "../../packages/arm/src/host/figures.ts";
import { parseAplx } from "../../packages/arm/src/monitor/aplx.ts";
import { error, timedFile } from "./programs.ts";

const [SP, PC] = [13, 15];
const drl = (path) =>
  timedFile("andrewgait/MySpiNNakerProblems", "a2074c8", `user_problems/drl_code/apps/${path}`);

/** A processor alone, with a stack. All that lies outside it reads as 0. */
function processorWith(itcm, entry) {
  const processor = new Processors(1, readTiming()).add({ read: () => 0, write: () => true });
  processor.memories.itcm.set(itcm);
  processor.reset(entry);
  processor.state[SP] = 0x410000;
  return processor;
}

it("prints what a board printed for eight LIF neurons, cycle counts included", async () => {
  const { cores } = await execProgram({
    machine: bootMachine({ machine: "spinn3" }),
    threads: 1,
    program: drl("lif/lif.aplx"),
    name: "lif.aplx",
    cores: [{ x: 0, y: 0, p: 1 }],
    timeMs: 100,
  });
  // The board's output is from a build that stopped after 30 steps.
  const steps = (text) => text.split("\n", 60).map((line) => line.trim());
  const ours = steps(cores[0].iobuf);
  console.log(`LIF update: ${[...new Set(ours.filter((line) => line.startsWith("time")))].join(", ")}`);
  expect(ours).toEqual(steps(drl("lif/lif_output.txt").toString()));
});

/** The machine code and labels in a listing by objdump or by ARM's fromelf. */
function readListing(text) {
  const itcm = Buffer.alloc(ITCM_BYTES);
  const labels = {};
  let waiting = [];
  for (const line of text.split(/\r?\n/)) {
    const label = line.match(/^[0-9a-f]{8} <(\w+)>:$|^ {4}(\w+)$/);
    if (label) waiting.push(label[1] ?? label[2]);
    const gnu = line.match(/^ +([0-9a-f]+):\t((?:[0-9a-f]{2,8} )+)/);
    const [, place, units] = gnu ?? line.match(/^ {8}0x([0-9a-f]{8}): {4}([0-9a-f]+) {4}/) ?? [];
    let address = Number.parseInt(place, 16);
    if (!(address < ITCM_BYTES)) continue;
    for (const name of waiting) labels[name] = address;
    waiting = [];
    // fromelf joins the two halves of a Thumb call, in their order.
    const isCall = !gnu && /^f[0-7]..[ef]...$/.test(units) && / BLX? /.test(line);
    for (const unit of isCall ? units.match(/..../g) : units.trim().split(" "))
      address = itcm.writeUIntLE(Number.parseInt(unit, 16), address, unit.length / 2);
  }
  return { itcm, labels };
}

it.each([
  ["GCC, -O3", "681ac94", "with_gcc", 820],
  ["GCC, -Os", "82bbe87", "with_gcc", 960],
  ["armcc, Thumb", "82bbe87", "with_armcc", 1060],
])("takes a board's cycles for a pass of Dhrystone: %s", (build, commit, folder, board) => {
  const path = `t1-dhrystone/${folder}/try_dhrystone.txt`;
  const { itcm, labels } = readListing(
    timedFile("indarsugiarto/SpiNN-misc-Tests", commit, path).toString("latin1"),
  );
  // Both are Thumb. One returns at once, and the other gives DTCM that the program does not use.
  const THUMB_RETURN = 0x4770;
  for (const name of ["io_printf", "sark_alloc"]) itcm.writeUInt16LE(THUMB_RETURN, labels[name]);
  const processor = processorWith(itcm, labels.c_main | Number(folder === "with_armcc"));
  const passes = [];
  let heap = 0x408000;
  processor.observer = {
    stopsAt(address) {
      if (address === labels.sark_alloc) processor.state[0] = heap += 0x100;
      if (address === labels.Proc_8) passes.push(processor.now);
      return false;
    },
    executed() {},
  };
  processor.run(50_000);
  expect(processor.fault).toBeUndefined();
  expect(error(`Dhrystone, ${build}`, (passes[30] - passes[10]) / 20, board)).toBeLessThan(0.02);
});

it("takes a board's cycles to clear a row of a ring buffer", () => {
  const [ROUTINE, CALLER] = [0xaac, 0x7000];
  const file = drl("synapse/std_synapse.aplx");
  const [{ offset, length }] = parseAplx(file, file.length).steps;
  const cyclesOf = (...code) => {
    const processor = processorWith(file.subarray(offset, offset + length), CALLER);
    processor.memories.itcm.set(assemble(code, WAIT), CALLER);
    processor.run(10_000);
    return processor.state[PC] === CALLER + 4 * (code.length + 1) ? processor.now : Number.NaN;
  };
  const call = 0xeb000000 | (((ROUTINE - CALLER - 8) >> 2) & 0xffffff);
  expect(error("Clearing a row", cyclesOf(call) - cyclesOf(), 331)).toBeLessThan(0.02);
});
