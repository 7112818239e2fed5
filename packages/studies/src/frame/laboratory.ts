import { Piscina } from "piscina";
import { type Setting, trialSeed } from "./study.ts";

/** A study's worker module: each export is a kind of trial, from a plain task to a plain result. */
type Trials = Record<string, (task: never) => Promise<unknown>>;
type Task<Trial extends Trials[string]> = Omit<Parameters<Trial>[0], "seed">;
type Outcome<Trial extends Trials[string]> = Awaited<ReturnType<Trial>>;

/**
 * Runs a study's trials side by side, each on one thread and with a seed of its own.
 * `cost` is one trial's work, in any unit that the study keeps to; it only drives the progress.
 */
export class Laboratory<T extends Trials> {
  private readonly pool: Piscina;
  private readonly setting: Setting;
  private asked = 0;
  private done = 0;

  constructor(trials: URL, setting: Setting) {
    this.setting = setting;
    this.pool = new Piscina({
      filename: trials.href,
      minThreads: setting.threads,
      maxThreads: setting.threads,
    });
  }

  repeat<Name extends keyof T & string>(
    count: number,
    name: Name,
    task: Task<T[Name]>,
    cost: number,
  ): Promise<Outcome<T[Name]>[]> {
    this.asked += count * cost;
    const trials = Array.from({ length: count }, async (_, trial) => {
      const seed = trialSeed(this.setting, name, JSON.stringify(task), trial);
      const outcome = await this.pool.run({ ...task, seed }, { name });
      this.done += cost;
      this.setting.onProgress?.(this.done / this.asked);
      return outcome;
    });
    return Promise.all(trials);
  }

  async once<Name extends keyof T & string>(
    name: Name,
    task: Task<T[Name]>,
    cost: number,
  ): Promise<Outcome<T[Name]>> {
    return (await this.repeat(1, name, task, cost))[0];
  }

  /** Waits for experiments that are under way. The threads end with the last, or with the first that fails. */
  async finish<Result>(experiments: Promise<Result>[]): Promise<Result[]> {
    try {
      return await Promise.all(experiments);
    } finally {
      await this.pool.destroy();
    }
  }
}
