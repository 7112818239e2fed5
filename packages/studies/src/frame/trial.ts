import { type NetworkSource, type Run, simulate } from "@vspin/api";

type Options = NonNullable<Parameters<typeof simulate>[1]>;

/** Each thread loads its own copy of this file, and so compiles a kernel once. The cache changes no result. */
const kernelCache: Options["kernelCache"] = new Map();

/** Runs a network on the calling thread. */
export async function runTrial(source: NetworkSource, options: Options): Promise<Run> {
  return simulate(source, { ...options, threads: 0, kernelCache });
}
