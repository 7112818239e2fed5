import { DTCM_ADDRESS, DTCM_BYTES } from "../cpu/layout.ts";
import { isTcm, type Memories } from "../cpu/memories.ts";
import { BUS_ERROR } from "../cpu/types.ts";
import { type Copier, SYSTEM_ERROR, TCM_ERROR } from "./dma.ts";
import { SDRAM_BYTES } from "./sdram.ts";
import { isSdram, type SystemBus } from "./system-bus.ts";

/** Joins a DMA controller to its core's memories and to the chip's bus. */
export function dmaCopier(memories: Memories, bus: SystemBus): Copier {
  const { itcm } = memories;
  const dtcm = new Int32Array(itcm.buffer, itcm.byteOffset + itcm.length, DTCM_BYTES / 4);
  return (systemAddress, tcmAddress, words, isWrite) => {
    const first = (tcmAddress - DTCM_ADDRESS) >> 2;
    const offset = systemAddress & (SDRAM_BYTES - 4);
    if (
      isSdram(systemAddress) &&
      offset + 4 * words <= SDRAM_BYTES &&
      first >= 0 &&
      first + words <= dtcm.length
    ) {
      const { sdram } = bus;
      if (isWrite)
        for (let word = 0; word < words; word++) sdram.write(offset + 4 * word, 4, dtcm[first + word]);
      else sdram.readInto(dtcm, first, offset, words);
      return 0;
    }
    for (let word = 0; word < words; word++) {
      const [far, near] = [(systemAddress + 4 * word) & ~3, (tcmAddress + 4 * word) & ~3];
      if (!isTcm(near)) return TCM_ERROR;
      const value = isWrite ? memories.peek(near, 4) : bus.read(far, 4);
      if (value === BUS_ERROR || (isWrite && !bus.write(far, 4, value))) return SYSTEM_ERROR;
      if (!isWrite) memories.poke(near, 4, value);
    }
    return 0;
  };
}
