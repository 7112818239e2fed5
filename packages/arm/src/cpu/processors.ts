import { Decoder } from "./isa/decoder.ts";
import { BLOCK_BYTES } from "./layout.ts";
import { Processor } from "./processor.ts";
import { CODE_CACHE_BYTES, CodeCache, Translator } from "./translator/code-cache.ts";
import type { Bus, ProcessorCosts } from "./types.ts";

const PAGE_BYTES = 0x10000;
/** Translating a place costs about as much as interpreting from it this often. */
const HOT = 300;

/** A thread's processors, which share a memory, a decoder and their translated code. Only touched pages take room. */
export class Processors {
  private readonly memory: WebAssembly.Memory;
  private readonly decoder: Decoder;
  private readonly costs: ProcessorCosts;
  private readonly cache: CodeCache | undefined;
  private made = 0;

  /** `threshold` is how often a place is interpreted before it is translated; with `Infinity` none is. */
  constructor(count: number, costs: ProcessorCosts, threshold: number = HOT) {
    const memory = new WebAssembly.Memory({
      initial: Math.ceil((CODE_CACHE_BYTES + count * BLOCK_BYTES) / PAGE_BYTES),
    });
    const decoder = new Decoder(costs);
    this.memory = memory;
    this.decoder = decoder;
    this.costs = costs;
    if (threshold !== Infinity)
      this.cache = new CodeCache({ memory, offset: 0, decoder, itcmCycles: costs.itcmData, threshold });
  }

  add(bus: Bus): Processor {
    const block = new Uint8Array(
      this.memory.buffer,
      CODE_CACHE_BYTES + this.made++ * BLOCK_BYTES,
      BLOCK_BYTES,
    );
    const processor = new Processor(block, bus, this.decoder, this.costs);
    if (this.cache) processor.accelerator = new Translator(this.cache, processor);
    return processor;
  }
}
