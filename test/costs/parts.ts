// Pieces of the networks whose costs are measured or checked. Connections are listed, so both engines get the same ones.
import { type NetworkFile, Random, streamSeed } from "@vspin/network";

export type FilePopulation = NetworkFile["populations"][number];
type FileProjection = NonNullable<NetworkFile["projections"]>[number];
type Synapse = NonNullable<FileProjection["synapse"]>;

/** Small enough to leave a cell silent, and large enough to survive rounding. */
const FAINT = 0.001;

/** A network file, written a population at a time. */
export class Sketch {
  readonly file: NetworkFile & Required<Pick<NetworkFile, "projections" | "record" | "current_sources">>;
  private readonly random: Random;
  private readonly ms: number;
  private readonly stepMs: number;

  constructor(title: string, stepMs: number, timeScale: number, ticks: number) {
    this.ms = ticks * stepMs;
    this.stepMs = stepMs;
    this.random = new Random(streamSeed(1, title));
    this.file = {
      title,
      timestep_ms: stepMs,
      time_scale_factor: timeScale,
      populations: [],
      projections: [],
      record: [],
      current_sources: [],
      steps: [{ op: "run", ms: this.ms }],
    };
  }

  /** Returns its label, which is made unique. */
  add(name: string, size: number, cell_type: string, more: Partial<FilePopulation> = {}): string {
    const label = `${this.file.populations.length} ${name}`;
    // A script's sources are packed 500 to a core, and a file's 256.
    const limit = cell_type.startsWith("SpikeSource") ? { neurons_per_core: 500 } : {};
    this.file.populations.push({ label, size, cell_type, ...limit, ...more });
    return label;
  }

  cells(name: string, size: number, more: Partial<FilePopulation> = {}): string {
    return this.add(name, size, "IF_curr_exp", more);
  }

  /** Cells that fire by themselves, out of step, about once in `everyTicks` ticks. */
  pacemakers(size: number, everyTicks: number, more: Partial<FilePopulation> = {}): string {
    const draw = (low: number, high: number) =>
      Array.from({ length: size }, () => low + (high - low) * this.random.uniform());
    // With so slow a leak, 1 nA into 1 nF climbs the 15 mV to the threshold at 1 mV a millisecond.
    const current = 15 / (everyTicks * this.stepMs);
    return this.cells(`pacemakers every ${everyTicks}`, size, {
      parameters: { i_offset: draw(0.8 * current, 1.2 * current), tau_m: 400, tau_refrac: 0 },
      initial_values: { v: draw(-65, -50) },
      ...more,
    });
  }

  poisson(size: number, spikesPerTick: number): string {
    const parameters = { rate: (1000 * spikesPerTick) / this.stepMs };
    return this.add(`Poisson ${spikesPerTick}`, size, "SpikeSourcePoisson", { parameters });
  }

  /** Sources that each fire in any tick but the first with the chance given. */
  array(size: number, chance: number): string {
    const ticks = Array.from({ length: Math.round(this.ms / this.stepMs) }, (_, tick) => tick);
    const train = () =>
      ticks
        .filter((tick) => tick > 0 && this.random.uniform() < chance)
        .map((tick) => +(tick * this.stepMs).toFixed(3));
    const parameters = { spike_times: Array.from({ length: size }, train) };
    return this.add(`array ${chance}`, size, "SpikeSourceArray", { parameters });
  }

  /** Connects each pair with the chance given, or each neuron to its like. */
  connect(
    pre: string,
    post: string,
    chance: number | "one to one",
    synapse: Synapse = {},
    receptor?: string,
  ) {
    const whole = { weight: FAINT, delay: this.stepMs, ...synapse };
    const connector =
      chance === "one to one"
        ? ({ type: "OneToOneConnector" } as const)
        : chance === 1
          ? ({ type: "AllToAllConnector" } as const)
          : ({ type: "FromListConnector", connections: this.pairs(pre, post, chance, whole) } as const);
    this.file.projections.push({ pre, post, connector, synapse: whole, receptor_type: receptor });
  }

  record(population: string, variables: string[]): void {
    this.file.record.push({ population, variables });
  }

  private pairs(pre: string, post: string, chance: number, { weight, delay }: Synapse): number[][] {
    const sizeOf = (label: string) => this.file.populations.find((one) => one.label === label)?.size ?? 0;
    const draw = (value: unknown) => {
      if (typeof value === "number") return value;
      const { low, high } = value as { low: number; high: number };
      return +(this.stepMs * Math.round((low + (high - low) * this.random.uniform()) / this.stepMs)).toFixed(
        3,
      );
    };
    const [sources, targets] = [sizeOf(pre), sizeOf(post)];
    const pairs: number[][] = [];
    for (let source = 0; source < sources; source++) {
      for (let target = 0; target < targets; target++)
        if (this.random.uniform() < chance) pairs.push([source, target, weight as number, draw(delay)]);
    }
    return pairs;
  }
}

export function stdp(timing: object, weight: object, more: Synapse = {}): Synapse {
  return { type: "STDPMechanism", timing_dependence: timing, weight_dependence: weight, ...more } as Synapse;
}
