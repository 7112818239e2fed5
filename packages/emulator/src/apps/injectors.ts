import type { Slice } from "../context.ts";
import type { SpikeLog } from "../recording/spike-log.ts";
import { type AppGroup, coreOf } from "./core-app.ts";
import { NEVER, SourceCore, type SpikeSource } from "./source-cores.ts";

class Injector implements SpikeSource {
  due = NEVER;
  waiting = 0;

  fire(): number {
    const count = this.waiting;
    this.waiting = 0;
    this.due = NEVER;
    return count;
  }
}

/** Sources that fire when told to from outside. */
export class InjectorGroup implements AppGroup {
  readonly cores: SourceCore<Injector>[];

  constructor(slices: Slice[], log: SpikeLog) {
    this.cores = slices.map((slice) => new SourceCore(slice, log));
  }

  /** The neuron fires in its core's next update. */
  input(neuron: number): void {
    const core = coreOf(this.cores, neuron);
    if (!core) return;
    const injector = core.sources[neuron - core.slice.first];
    injector.waiting++;
    injector.due = 0;
    core.wake();
  }

  reset(): void {
    for (const core of this.cores) core.load(() => new Injector());
  }
}
