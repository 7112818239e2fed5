import type { Kernel } from "@vspin/compiler";
import type { Arena } from "@vspin/runtime";
import type { Slice } from "../context.ts";
import type { SpikeLog } from "../recording/spike-log.ts";
import type { Ring } from "../synapses/ring.ts";
import type { CoreApp } from "./core-app.ts";
import type { Currents } from "./currents.ts";

export class NeuronCore implements CoreApp, Slice {
  readonly localCore: number;
  readonly first: number;
  readonly last: number;
  readonly neurons: Uint32Array | undefined;
  /** Of its block of state and parameters. */
  readonly address: number;
  readonly ring: Ring;
  currents: Currents[] = [];
  kernel!: Kernel;
  /** Whether the kernel lists each neuron that fires with its number of spikes. */
  countsSpikes = false;
  /** Called once, with the address of its input, before the next update. */
  beforeUpdate: ((slot: number) => void) | undefined = undefined;
  private readonly arena: Arena;
  private readonly log: SpikeLog;
  private readonly spikes: number;

  constructor(arena: Arena, slice: Slice, address: number, ring: Ring, spikes: number, log: SpikeLog) {
    this.arena = arena;
    this.localCore = slice.localCore;
    this.first = slice.first;
    this.last = slice.last;
    this.neurons = slice.neurons;
    this.address = address;
    this.ring = ring;
    this.spikes = spikes;
    this.log = log;
  }

  update(tick: number): void {
    for (let i = 0; i < this.currents.length; i++) this.currents[i].apply(tick);
    this.beforeUpdate?.(this.ring.slotAddress(tick));
    const count = this.last - this.first + 1;
    const fired = this.kernel.update(this.address, this.ring.slotAddress(tick), count, this.spikes, tick);
    if (fired > 0) this.log.fireAll(this.first, this.arena.i32, this.spikes >>> 2, fired, this.countsSpikes);
  }
}
