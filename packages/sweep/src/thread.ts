// The module that each worker thread loads. What it keeps belongs to that thread alone.
import { InputError } from "@vspin/base";
import { type Network, parseNetwork } from "@vspin/network";
import { type Run, runDocument, simulate } from "@vspin/simulator";
import { type FIGURES, learningProjections, rateColumn, weightColumn } from "./columns.ts";
import { isUsersError, type Job, type Outcome, UNWRITABLE } from "./job.ts";
import type { Cell, Row } from "./types.ts";

/** A sweep over a cell's parameter has a kernel per value, since shared parameters are folded into the code. */
const MOST_KERNELS = 256;

const kernelCache = new Map<string, WebAssembly.Module>();
let latest: { text: string; network: Network } | undefined;

export default async function runJob({ job, out }: { job: Job; out?: string }): Promise<Outcome> {
  if (kernelCache.size > MOST_KERNELS) kernelCache.clear();
  try {
    if (latest?.text !== job.network)
      latest = { text: job.network, network: parseNetwork(JSON.parse(job.network)) };
    const options = { ...job.options, seed: job.seed, out, threads: 0, kernelCache, keepRecordings: false };
    const run = await simulate(latest.network, options);
    return { figures: figuresOf(run), warnings: run.warnings.map(({ code }) => code) };
  } catch (error) {
    // A run file that cannot be written is this host's fault, and another host may do better.
    if (error instanceof InputError && error.place === out)
      throw new Error(error.message.slice(`${out}: `.length), { cause: UNWRITABLE });
    if (isUsersError(error)) return { error: error.message };
    throw error;
  }
}

function figuresOf(run: Run): Row {
  const { model_ms, synaptic_events, spike_digest, mapping, populations, slippage, energy } =
    runDocument(run);
  const common: Record<(typeof FIGURES)[number], Cell> = {
    model_ms,
    spikes: Object.values(populations).reduce((sum, { spikes }) => sum + spikes, 0),
    synaptic_events,
    boards: mapping.boards,
    cores: mapping.cores.total,
    overrun_cores: slippage.overrun_cores,
    lost_packets: slippage.lost_packets,
    needed_time_scale_factor: slippage.needed_time_scale_factor,
    total_joules: energy.total_joules,
    spike_digest,
  };
  const rates = Object.entries(populations).map(([label, { rate_hz }]) => [rateColumn(label), rate_hz]);
  const weights = learningProjections(run.mapping.network).flatMap(({ label, index }) => {
    const values = run.connections?.[index].weights;
    return values?.length ? [[weightColumn(label), values.reduce((a, b) => a + b) / values.length]] : [];
  });
  return { ...common, ...Object.fromEntries([...rates, ...weights]) };
}
