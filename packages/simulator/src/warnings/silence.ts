import { listed, quoted, significant, type Warning } from "@vspin/base";
import type { BoardRecord } from "@vspin/emulator";
import { msOf, type Network, type NeuronPopulation } from "@vspin/network";
import { ticksRun } from "../time.ts";

/** A shorter pause than this, or than half the run, is not called silence. */
const LEAST_SILENCE_MS = 100;

/** A population that the user expects to fire less than this may well stay silent. */
const QUIET_HZ = 1;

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

/** A sentence, with a space before it, on how near a silent population came to firing. */
function nearness({ populations }: Network, record: BoardRecord, index: number): string {
  const { nearest } = record.populations[index];
  if (!nearest || !Number.isFinite(nearest.peak)) return "";
  const { neuron, variable, peak, threshold } = nearest;
  const unit = (populations[index] as NeuronPopulation).model.recordable[variable];
  const shown = (value: number) => `${significant(value, 4)}${unit ? ` ${unit}` : ""}`;
  const reached = ` Neuron ${neuron} came nearest: its ${variable} reached ${shown(peak)}`;
  if (threshold === undefined || threshold <= peak) return `${reached}.`;
  return `${reached}, ${shown(threshold - peak)} below the threshold of ${shown(threshold)}.`;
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
        `${name(reached.pre)} fired.${nearness(network, record, reached.post)} ${cure}`,
    };
  }
  const source = network.projections.find(({ pre }) => !neurons.includes(pre));
  const cause = source
    ? `The source ${name(source.pre)} sent no spike. Check its rate or spike times.`
    : `The first is ${name(neurons[0])}, which no spike reached.${nearness(network, record, neurons[0])} Give it a source or a stronger current.`;
  return { code: "network_silent", message: `No neuron fired. ${cause}` };
}

/** Each population that spikes reached in vain, and whose own are recorded or sent on. */
function unmoved(network: Network, record: BoardRecord, overloaded: boolean): Warning[] {
  const { populations, projections, recorders, timestepMs } = network;
  const fired = (index: number) => record.populations[index].spikes > 0;
  const awaited = new Set([
    ...projections.map(({ pre }) => pre),
    ...recorders.filter(({ variable }) => variable === "spikes").map(({ population }) => population),
  ]);
  const arriving = projections.filter(
    ({ pre, post, control }) => !control && fired(pre) && !fired(post) && awaited.has(post),
  );
  const ms = msOf(ticksRun(record), timestepMs);
  return [...new Set(arriving.map(({ post }) => post))].map((index) => {
    const { label, model, expectedRateHz = Infinity } = populations[index] as NeuronPopulation;
    const inputs = arriving.filter(({ post }) => post === index);
    const kinds = [...new Set(inputs.map(({ receptor }) => model.receptorKinds[receptor]))].sort();
    const said = `${quoted(label)} got ${kinds.join(" and ")} spikes but never fired.${nearness(network, record, index)}`;
    const code = "population_silent";
    if (expectedRateHz < QUIET_HZ || !kinds.includes("excitatory"))
      return { code, message: said, note: true };
    const longer = ms < LEAST_SILENCE_MS ? `Run for longer than ${ms} ms, or check` : "Check";
    const weights = `${longer} the weights of ${listed(inputs.map((input) => quoted(input.label)))}.`;
    const cure = overloaded
      ? BLAME_OVERLOAD
      : `${weights} If it should be silent, set its expected_rate_hz to 0.`;
    return { code, message: `${said} ${cure}` };
  });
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
  const silent = unmoved(network, record, overloaded);
  if (final >= silentFrom || !(stillDriven || isRecurrent(network))) return silent;
  const at = (tick: number) => `${msOf(tick, network.timestepMs)} ms`;
  const first = quoted(network.populations[fired[0]].label);
  return [
    {
      code: "network_silent",
      message:
        `No neuron fired after ${at(final)}. ${first} fell silent first, at ${at(last[fired[0]])}. ` +
        (overloaded ? BLAME_OVERLOAD : "If that is not intended, check the weights onto it."),
    },
    ...silent,
  ];
}
