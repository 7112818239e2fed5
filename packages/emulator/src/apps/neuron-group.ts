import {
  type Backend,
  earlyInput,
  type Kernel,
  type KernelLayout,
  type KernelPlan,
  layoutKernel,
} from "@vspin/compiler";
import { type CurrentSource, type NeuronPopulation, PopulationStreams, type Value } from "@vspin/network";
import { neuronOf, runsOf, type Slice, sizeOf, type ThreadContext } from "../context.ts";
import { SignalRecorder } from "../recording/signal-recorder.ts";
import type { SpikeLog } from "../recording/spike-log.ts";
import type { Ring } from "../synapses/ring.ts";
import type { Nearest } from "../types.ts";
import { Approach } from "./approach.ts";
import type { AppGroup, Change, StateSlice } from "./core-app.ts";
import { Currents } from "./currents.ts";
import { firstState } from "./first-state.ts";
import type { Inspector } from "./inspector.ts";
import { kernelPlan } from "./kernel-plan.ts";
import { NeuronCore } from "./neuron-core.ts";
import { inSubsteps } from "./substeps.ts";

export class NeuronGroup implements AppGroup {
  readonly cores: NeuronCore[];
  /** Replaced when the current sources change, and by a reset. */
  signals: SignalRecorder[] = [];
  private readonly context: ThreadContext;
  private readonly index: number;
  private readonly streams: PopulationStreams;
  private readonly inspector: Inspector;
  private readonly tables: number;
  private readonly capacity: number;
  private readonly steps: number;
  private readonly approach: Approach | undefined;
  private layout: KernelLayout;
  private parameters: Record<string, Value>;
  private initialValues: Record<string, Value>;
  private currentSources: CurrentSource[];
  private segment = 0;

  constructor(
    context: ThreadContext,
    index: number,
    slices: Slice[],
    log: SpikeLog,
    { inspector, rings }: { inspector: Inspector; rings: Ring[] },
  ) {
    const { arena, mapping } = context;
    const population = mapping.network.populations[index] as NeuronPopulation;
    this.context = context;
    this.index = index;
    this.streams = new PopulationStreams(context.seed, population);
    this.inspector = inspector;
    this.capacity = slices.reduce((most, slice) => Math.max(most, sizeOf(slice)), 0);
    this.steps = population.stepsPerTimestep ?? 1;
    this.parameters = population.parameters;
    this.initialValues = population.initialValues;
    this.currentSources = mapping.network.currentSources;

    // A later step may inject current anywhere, so there is room for it from the start.
    const plan = { ...this.plan(), injected: [...population.model.compartments.keys()] };
    this.layout = layoutKernel(plan);
    this.tables = arena.allocate(this.layout.tableBytes);
    const spikes = arena.allocate((this.steps > 1 ? 8 : 4) * plan.capacity);

    this.cores = slices.map(
      (slice) =>
        new NeuronCore(
          arena,
          slice,
          arena.allocate(this.layout.coreBytes),
          rings[slice.localCore],
          spikes,
          log,
        ),
    );
    this.loadKernels();
    this.approach = Approach.of(context, index, this.cores, this.layout.state);
  }

  watchSilence(tick: number): void {
    this.approach?.watch(tick);
  }

  nearest(): Nearest | undefined {
    return this.approach?.nearest((core) => this.streams.draw(this.parameters, core));
  }

  private plan(): KernelPlan {
    const plan = kernelPlan(this.context, this.index, this.parameters, this.currentSources);
    return { ...plan, capacity: Math.max(plan.capacity, this.capacity) };
  }

  private loadKernels(): void {
    const plan = this.plan();
    this.layout = layoutKernel(plan);
    const kernelOf = (backend: Backend): Kernel => {
      const { arena } = this.context;
      const kernel = backend.kernel(plan, arena.memory, this.tables);
      return this.steps > 1 ? inSubsteps(kernel, this.steps, this.layout, arena) : kernel;
    };
    let shared: Kernel | undefined;
    for (const core of this.cores) {
      const inspecting = this.inspector.backendFor(this.index, core);
      if (inspecting) {
        core.kernel = kernelOf(inspecting);
      } else {
        shared ??= kernelOf(this.context.backend);
        core.kernel = shared;
      }
      core.countsSpikes = this.steps > 1;
      const parameters = this.streams.draw(this.parameters, core);
      core.kernel.setParameters(core.address, sizeOf(core), parameters);
      this.inspector.showParameters(this.index, core, parameters);
    }
  }

  /** Attaches current sources and recorders to the kernel's columns, from `tick` on. */
  private attach(tick: number): void {
    const { context, index, layout } = this;
    for (const core of this.cores) {
      core.currents = Object.entries(layout.injected).map(([name, column]) => {
        const into = Number(name);
        const sources = this.currentSources.filter((s) => s.population === index && s.compartment === into);
        const noise = (source: number, neuron: number): Uint32Array =>
          this.streams.words("noise", this.segment, tick, into, source, neuron);
        return new Currents(context, sources, core, column, noise);
      });
    }
    this.signals = context.mapping.network.recorders
      .filter(({ population, variable }) => population === index && Object.hasOwn(layout.sample, variable))
      .flatMap((recorder) =>
        this.cores.flatMap((core) =>
          runsOf(core).map(
            (run) =>
              new SignalRecorder(context.arena, recorder, layout.sample[recorder.variable], {
                ...run,
                address: core.address,
              }),
          ),
        ),
      )
      .filter((signal) => !signal.isEmpty);
  }

  /** A combined core takes in the next tick's input before it pauses, and so under the parameters from before a change. */
  private keepForNextInput(changed: string[]): void {
    const { arena, mapping } = this.context;
    if (!mapping.toolchain.keepsQuirks || mapping.populations[this.index].synapseCores) return;
    const take = earlyInput(this.plan(), changed, arena.memory, this.tables);
    if (!take) return;
    const { streams, parameters: earlier } = this;
    for (const core of this.cores) {
      core.beforeUpdate ??= (slot) => {
        core.beforeUpdate = undefined;
        take(core.address, slot, sizeOf(core), streams.draw(earlier, core));
        core.kernel.setParameters(core.address, sizeOf(core), streams.draw(this.parameters, core));
      };
    }
  }

  change(change: Change, tick: number): void {
    if (change.op === "currents") {
      this.currentSources = change.currentSources;
      this.loadKernels();
      this.attach(tick);
    } else if (change.op === "set") {
      if (tick > 0) this.keepForNextInput(Object.keys(change.values));
      this.parameters = { ...this.parameters, ...change.values };
      this.loadKernels();
    } else {
      this.initialValues = { ...this.initialValues, ...change.values };
      for (const core of this.cores) {
        core.kernel.setState(core.address, sizeOf(core), this.streams.draw(change.values, core));
      }
    }
  }

  state(name: string): StateSlice[] {
    return this.cores.flatMap((core) => {
      const values = core.kernel.getState(core.address, sizeOf(core), name);
      return runsOf(core).map(({ place, first, last }) => ({
        first,
        values: values.slice(place, place + last - first + 1),
      }));
    });
  }

  reset(segment: number): void {
    const { streams } = this;
    this.segment = segment;
    this.attach(0);
    for (const core of this.cores) {
      const count = sizeOf(core);
      core.ring.clear();
      core.beforeUpdate = undefined;
      core.kernel.resetState(
        core.address,
        count,
        streams.draw(this.parameters, core),
        firstState(this.context.mapping, this.index, core, {
          parameters: (neurons) => streams.draw(this.parameters, neurons),
          state: (neurons) => streams.draw(this.initialValues, neurons),
        }),
      );
      if (!this.layout.drawsRandom) continue;
      const words = new Uint32Array(4 * count);
      for (let i = 0; i < count; i++) words.set(streams.words("cell", segment, neuronOf(core, i)), 4 * i);
      core.kernel.seed(core.address, count, words);
    }
  }
}
