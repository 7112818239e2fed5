import { BACKENDS, type Backend, type Observer } from "@vspin/compiler";
import { neuronOf, type Slice, type ThreadContext } from "../context.ts";
import type { Clock } from "../recording/spike-log.ts";
import type { Overflow } from "../types.ts";

type InspectorContext = Pick<ThreadContext, "mapping" | "cores" | "trace" | "checkOverflow" | "notify">;

/** Looks inside neuron updates for `--trace` and `--check-overflow`, which needs the interpreter. */
export class Inspector {
  /** The first on this thread, with the count of all ticks before it. */
  overflow: { overflow: Overflow; elapsed: number } | null = null;
  private readonly context: InspectorContext;
  private readonly clock: Clock;

  constructor(context: InspectorContext, clock: Clock) {
    this.context = context;
    this.clock = clock;
  }

  /** The traced neuron's position on a core, or -1. */
  private tracedOn(population: number, { first, last, neurons }: Slice): number {
    const { trace } = this.context;
    if (trace?.population === population && neurons) return neurons.indexOf(trace.neuron);
    return trace?.population === population && first <= trace.neuron && trace.neuron <= last
      ? trace.neuron - first
      : -1;
  }

  private say(slice: Slice, text: string): void {
    const { mapping, cores } = this.context;
    const { chip, p } = mapping.cores[cores[slice.localCore]];
    const { x, y } = mapping.machine.chips[chip];
    this.context.notify({ traceLine: `[${x},${y},${p}] ${text}` });
  }

  /** Nothing for a core that can run on the thread's own back end. */
  backendFor(population: number, slice: Slice): Backend | undefined {
    const traced = this.tracedOn(population, slice);
    if (traced < 0 && !this.context.checkOverflow) return undefined;
    return BACKENDS.interpreter({ observer: this.observer(population, slice, traced) });
  }

  private observer(population: number, slice: Slice, traced: number): Observer {
    return {
      assigned: (neuron, name, value, equation) => {
        if (neuron === traced) this.say(slice, `tick ${this.clock.tick}: ${name} = ${value}  (${equation})`);
      },
      overflowed: (neuron, expression, equation, value) => {
        const { tick, elapsed } = this.clock;
        if (neuron === traced) this.say(slice, `tick ${tick}: ${expression} overflows with ${value}`);
        if (!this.context.checkOverflow || this.overflow) return;
        this.overflow = {
          overflow: { population, neuron: neuronOf(slice, neuron), tick, expression, equation, value },
          elapsed,
        };
      },
    };
  }

  showParameters(population: number, slice: Slice, parameters: Record<string, Float64Array>): void {
    const traced = this.tracedOn(population, slice);
    if (traced < 0) return;
    for (const [name, values] of Object.entries(parameters))
      this.say(slice, `parameter ${name} = ${values[traced]}`);
  }
}
