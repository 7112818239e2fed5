import { InputError } from "@vspin/base";
import { BACKENDS, type CodeCache } from "@vspin/compiler";
import { CORE_KINDS, coreOrderOf, pricesOf } from "@vspin/mapper";
import { isLocal } from "@vspin/network";
import { Arena } from "@vspin/runtime";
import type { BoardJob, ThreadContext } from "../context.ts";
import { queueBytesOf } from "../synapses/due-rows.ts";

const AMPLE_NEURON_BYTES = 1024;
const AMPLE_SYNAPSE_BYTES = 16;
const SPARE_BYTES = 2 ** 22;

/** More memory than some of the mapping's cores are likely to need: every synapse might be a row and a run of its own. */
function ampleBytes(job: BoardJob, cores: number[]): number {
  const { mapping, exactWeights } = job;
  const perNeuron = mapping.network.populations.map(() => AMPLE_NEURON_BYTES);
  for (const [index, { post, connector }] of mapping.network.projections.entries()) {
    if (isLocal(connector)) continue;
    perNeuron[post] +=
      (AMPLE_SYNAPSE_BYTES * mapping.projections[index].expectedSynapses) /
      mapping.network.populations[post].size;
  }
  const ringBytes = 2 ** 16 * (exactWeights ? 8 : 2);
  return cores.reduce((bytes, core) => {
    const { kind, population, first, last } = mapping.cores[core];
    return bytes + (CORE_KINDS[kind].ownsRows ? ringBytes + (last - first + 1) * perNeuron[population] : 0);
  }, SPARE_BYTES + queueBytesOf(job));
}

function tooLarge(bytes: number): InputError {
  return new InputError(
    "--threads",
    `one thread's share of this network needs ${(bytes / 2 ** 30).toFixed(1)} GiB, and a thread holds 4. ` +
      "Use more threads (under --timing board, which runs on one, a smaller network).",
  );
}

/** Runs on the calling thread may share a `cache`. */
export function threadContext(
  job: BoardJob,
  own: Pick<ThreadContext, "thread" | "notify">,
  cache: CodeCache = new Map(),
): ThreadContext {
  const cores = job.mapping.cores.flatMap((_, core) => (job.threadOf[core] === own.thread ? [core] : []));
  const localCoreOf = new Int32Array(job.mapping.cores.length).fill(-1);
  for (const [localCore, core] of cores.entries()) localCoreOf[core] = localCore;
  const arena = new Arena(ampleBytes(job, cores), tooLarge);
  const backend = BACKENDS[job.backendName]({ cache });
  const orders = job.mapping.populations.map((_, population) => coreOrderOf(job.mapping, population));
  const all = pricesOf(job.mapping);
  const prices = cores.map((core) => all[core]);
  return {
    ...job,
    ...own,
    arena,
    cores,
    localCoreOf,
    orders,
    prices,
    idleChanges: [],
    backend,
    loopCache: cache,
  };
}
