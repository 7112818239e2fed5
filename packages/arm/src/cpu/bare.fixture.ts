import { readTiming } from "../host/figures.ts";
import { PC } from "./isa/format.ts";
import { Processors } from "./processors.ts";
import { AREA_BYTES, AREAS } from "./programs.fixture.ts";
import { BUS_ERROR } from "./types.ts";

const BUS_WAIT = 7;

/** Processors that have one page of SDRAM each and no devices. `threshold` is `Infinity` for the interpreter alone. */
export function bareProcessors(threshold, count = 1) {
  const processors = new Processors(count, readTiming(), threshold);
  return Array.from({ length: count }, () => {
    const sdram = Buffer.alloc(AREA_BYTES);
    const accesses = [];
    const reach = (address) => {
      if (address < AREAS[2] || address >= AREAS[2] + AREA_BYTES) return -1;
      accesses.push(processor.now);
      processor.wait(BUS_WAIT);
      return address - AREAS[2];
    };
    const processor = processors.add({
      read(address, width) {
        const at = reach(address);
        return at < 0 ? BUS_ERROR : sdram.readUIntLE(at, width) | 0;
      },
      write(address, width, value) {
        const at = reach(address);
        for (let byte = 0; at >= 0 && byte < width; byte++) sdram[at + byte] = value >> (8 * byte);
        return at >= 0;
      },
    });
    const { memories, state } = processor;
    const write = (address, bytes) => {
      if (address === AREAS[2]) sdram.set(bytes);
      else for (let at = 0; at < bytes.length; at += 4) memories.poke(address + at, 4, bytes.readInt32LE(at));
    };
    const read = (address) =>
      address === AREAS[2]
        ? Buffer.from(sdram)
        : Buffer.from(
            Int32Array.from({ length: AREA_BYTES / 4 }, (_, word) => memories.peek(address + 4 * word, 4))
              .buffer,
          );
    /** Runs to the wait for interrupt, in slices, and gives what a program or a device could tell. */
    function run(entry, { registers, cpsr, area, data }, slice = 1e6) {
      write(area, data);
      processor.cpsr = cpsr | (entry & 1 ? 0x20 : 0);
      state.set(registers);
      state[PC] = entry & ~1;
      const stops = [];
      for (
        processor.isAsleep = false;
        !processor.isAsleep && !processor.fault && stops.length < 1e5;
        stops.push(processor.now)
      )
        processor.run(processor.now + slice);
      const { instructions, fault } = processor;
      const after = [...new Uint32Array(state.buffer, state.byteOffset, 15)];
      return {
        registers: after,
        cpsr: processor.cpsr >>> 0,
        data: read(area),
        fault,
        instructions,
        stops,
        accesses: accesses.splice(0),
      };
    }
    return { processor, write, run };
  });
}
