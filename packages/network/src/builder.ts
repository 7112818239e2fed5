import type { CellDefinition } from "@vspin/cells";
import type { FileValue } from "./file/fields.ts";
import {
  type FileCurrentSource,
  type FileParameters,
  type FilePopulation,
  type FileProjection,
  type FileRecorder,
  type FileStep,
  FORMAT_VERSION,
  type NetworkFile,
} from "./file/schema.ts";

type CamelName<Name> = Name extends `${infer Head}_${infer Rest}`
  ? `${Head}${Capitalize<CamelName<Rest>>}`
  : Name;
/** The file's fields under camelCase names. What they hold is as in the file, with PyNN's own names. */
type Camel<Fields> = { [Name in keyof Fields as CamelName<Name>]: Fields[Name] };
type Referring<Fields, Names extends string> = Fields extends unknown
  ? Omit<Fields, Names> & Record<Names, PopulationRef>
  : never;

/** What `population` returned, or a label. */
export type PopulationRef = string | { readonly label: string };

type Globals =
  "title" | "timestep_ms" | "toolchain" | "arithmetic" | "time_scale_factor" | "neurons_per_core";

export type NetworkOptions = Camel<Pick<NetworkFile, Globals>> & {
  settings?: Camel<NonNullable<NetworkFile["settings"]>>;
};
export type PopulationOptions = Omit<Camel<FilePopulation>, "label" | "cellType"> & {
  label: string;
  /** PyNN's name for a built-in cell or source, or your own cell's definition. */
  cellType: string | CellDefinition;
};
export type ProjectionOptions = Referring<Camel<FileProjection>, "pre" | "post">;
export type CurrentSourceOptions = Referring<FileCurrentSource, "population">;
export type RecordOptions = Camel<Omit<FileRecorder, "population" | "variables">>;

/** Describes a network in code. Nothing is checked until it is built, and then exactly as a file is. */
export class NetworkBuilder {
  readonly #options: NetworkOptions;
  readonly #populations: FilePopulation[] = [];
  readonly #projections: FileProjection[] = [];
  readonly #currentSources: FileCurrentSource[] = [];
  readonly #record: FileRecorder[] = [];
  readonly #steps: FileStep[] = [];

  constructor(options: NetworkOptions = {}) {
    this.#options = options;
  }

  population(options: PopulationOptions): { readonly label: string; readonly size: number } {
    this.#populations.push(snakeCased(options));
    return { label: options.label, size: options.size };
  }

  projection(options: ProjectionOptions): this {
    this.#projections.push(
      snakeCased({ ...options, pre: labelOf(options.pre), post: labelOf(options.post) }),
    );
    return this;
  }

  currentSource(options: CurrentSourceOptions): this {
    this.#currentSources.push({ ...options, population: labelOf(options.population) });
    return this;
  }

  /** `variables` are `spikes`, the cell's own, such as `v`, or `all`. */
  record(population: PopulationRef, variables: string | string[], options: RecordOptions = {}): this {
    this.#record.push(snakeCased({ population: labelOf(population), variables, ...options }));
    return this;
  }

  /** Adds a run to the network's steps; it does not start one. */
  run(ms: number): this {
    return this.#step({ op: "run", ms });
  }

  /** Goes back to time 0 and the initial state, and opens a new segment of the recordings. */
  reset(): this {
    return this.#step({ op: "reset" });
  }

  /** Changes parameters between runs. */
  set(population: PopulationRef, values: FileParameters): this {
    return this.#step({ op: "set", population: labelOf(population), values });
  }

  /** Changes state between runs. */
  initialize(population: PopulationRef, values: Record<string, FileValue>): this {
    return this.#step({ op: "initialize", population: labelOf(population), values });
  }

  toFile(): NetworkFile {
    const { settings } = this.#options;
    return {
      format_version: FORMAT_VERSION,
      ...snakeCased<object>({ ...this.#options, settings: settings && snakeCased(settings) }),
      populations: [...this.#populations],
      projections: [...this.#projections],
      current_sources: [...this.#currentSources],
      record: [...this.#record],
      steps: [...this.#steps],
    };
  }

  #step(step: FileStep): this {
    this.#steps.push(step);
    return this;
  }
}

/** Untyped callers may pass anything; it goes on to the schema, which names the field. */
function labelOf(population: PopulationRef): string {
  return typeof population === "string" ? population : population?.label;
}

function snakeCased<Fields>(options: object): Fields {
  const entries = Object.entries(options)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => [name.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`), value]);
  return Object.fromEntries(entries);
}
