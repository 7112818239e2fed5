import type { SpikeLog } from "../recording/spike-log.ts";
import type { Group, Slice } from "./core.ts";
import { changeSource, NEVER, SourceCore, type SpikeSource } from "./source-cores.ts";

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
export class InjectorGroup implements Group {
  readonly cores: SourceCore<Injector>[];

  constructor(slices: Slice[], log: SpikeLog) {
    this.cores = slices.map((slice) => new SourceCore(slice, log));
  }

  /** The neuron fires in its core's next update. */
  inject(neuron: number): void {
    changeSource(this.cores, neuron, (injector) => {
      injector.waiting++;
      injector.due = 0;
    });
  }

  change(): void {
    // An injector has no parameters.
  }

  reset(): void {
    for (const core of this.cores) core.load(() => new Injector());
  }
}
