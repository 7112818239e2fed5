import { listed, quoted, type Warning } from "@vspin/base";
import type { BoardRecord } from "@vspin/emulator";
import { msOf, type Network, type NeuronPopulation, type Projection } from "@vspin/network";
import { ticksRun } from "../time.ts";

/** A shorter pause than this, or than half the run, is not called silence. */
const LEAST_SILENCE_MS = 100;

const BLAME_OVERLOAD = "The board's overload may be the cause: compare --timing ideal.";

/** Whether any population can reach itself, so that activity could outlast its input. */
function isRecurrent({ projections }: Network): boolean {
  let remaining = projections;
  for (;;) {
    const targets = new Set(remaining.map(({ post }) => post));
    const fed = remaining.filter(({ pre }) => targets.has(pre));
    if (fed.length === remaining.length) return fed.length > 0;
    remaining = fed;
  }
}

/** No neuron fired: names the first population along the way from the input. */
function neverFired(network: Network, record: BoardRecord, neurons: number[], overloaded: boolean): Warning {
  const name = (index: number) => quoted(network.populations[index].label);
  const reached = network.projections.find(
    ({ pre, control }) => !control && record.populations[pre].spikes > 0,
  );
  if (reached) {
    const cure = overloaded ? BLAME_OVERLOAD : `Check the weights of ${quoted(reached.label)}.`;
    return {
      code: "network_silent",
      message:
        `No neuron fired. The activity stops at ${name(reached.post)}, which stayed silent although ` +
        `${name(reached.pre)} fired. ${cure}`,
    };
  }
  const source = network.projections.find(({ pre }) => !neurons.includes(pre));
  const cause = source
    ? `The source ${name(source.pre)} sent no spike. Check its rate or spike times.`
    : `The first is ${name(neurons[0])}, which no spike reached. Give it a source or a stronger current.`;
  return { code: "network_silent", message: `No neuron fired. ${cause}` };
}

/** Populations that spikes excited in vain, with no inhibition to explain it, and whose spikes are recorded or sent on. */
function unmoved(network: Network, record: BoardRecord, overloaded: boolean): Warning[] {
  const { populations, projections, recorders } = network;
  const fired = (index: number) => record.populations[index].spikes > 0;
  const awaited = new Set([
    ...projections.map(({ pre }) => pre),
    ...recorders.filter(({ variable }) => variable === "spikes").map(({ population }) => population),
  ]);
  const arriving = projections.filter(
    ({ pre, post, control }) => !control && fired(pre) && !fired(post) && awaited.has(post),
  );
  const inhibits = ({ post, receptor }: Projection) =>
    (populations[post] as NeuronPopulation).model.receptorKinds[receptor] === "inhibitory";
  const inhibited = new Set(arriving.filter(inhibits).map(({ post }) => post));
  const vain = arriving.filter(({ post }) => !inhibited.has(post));
  if (vain.length === 0) return [];
  const silent = [...new Set(vain.map(({ post }) => quoted(populations[post].label)))];
  const cure = overloaded
    ? BLAME_OVERLOAD
    : `If that is not intended, check the weights of ${listed(vain.map(({ label }) => quoted(label)))}.`;
  return [
    {
      code: "population_silent",
      message: `${listed(silent)} got excitatory spikes but never fired. ${cure}`,
    },
  ];
}

/** Says where activity first stopped, if neurons never fired or died out with no plain reason. */
export function silenceWarnings(network: Network, record: BoardRecord, overloaded: boolean): Warning[] {
  const ticks = ticksRun(record);
  const last = record.populations.map(({ lastSpikeTick }) => lastSpikeTick);
  const neurons = [...last.keys()].filter((index) => network.populations[index].kind === "neuron");
  if (ticks === 0 || neurons.length === 0) return [];
  const fired = neurons.filter((index) => last[index] >= 0).sort((a, b) => last[a] - last[b]);
  if (fired.length === 0) return [neverFired(network, record, neurons, overloaded)];

  const silentFrom = Math.min(ticks / 2, ticks - LEAST_SILENCE_MS / network.timestepMs);
  const final = last[fired[fired.length - 1]];
  const stillDriven = network.projections.some(({ pre }) => last[pre] >= silentFrom);
  if (final >= silentFrom || !(stillDriven || isRecurrent(network))) {
    return ticks * network.timestepMs >= LEAST_SILENCE_MS ? unmoved(network, record, overloaded) : [];
  }
  const at = (tick: number) => `${msOf(tick, network.timestepMs)} ms`;
  const first = quoted(network.populations[fired[0]].label);
  return [
    {
      code: "network_silent",
      message:
        `No neuron fired after ${at(final)}. ${first} fell silent first, at ${at(last[fired[0]])}. ` +
        (overloaded ? BLAME_OVERLOAD : "If that is not intended, check the weights onto it."),
    },
  ];
}
