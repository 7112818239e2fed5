import { countOf, quoted } from "@vspin/base";
import type { Connections, SignalRecording, SpikeRecording } from "@vspin/emulator";
import { msOf, type Recorder } from "@vspin/network";
import type { RunFile } from "@vspin/simulator";

/** What the two engines gave, the fast one first. */
type Both<Value> = [fast: Value, arm: Value];

interface Segment {
  file: RunFile;
  index: number;
  ticks: number;
}

interface Difference {
  tick: number;
  text: string;
}

export interface Verdict {
  /** The first difference, in words. */
  difference?: string;
  /** What was found equal. */
  spikes: number;
  samples: number;
  weights: number;
}

const sides = ([fast, arm]: Both<string | number>) =>
  `${fast} on the fast engine and ${arm} on the ARM engine`;

/** The engines may cut a script into different run files, but its stretches between resets are the same. */
function segmentsOf(files: RunFile[]): Segment[] {
  return files
    .flatMap((file) => file.run.record.segmentTicks.map((ticks, index) => ({ file, index, ticks })))
    .filter(({ ticks }) => ticks > 0);
}

/** Both are ordered by tick and then neuron, so the first that differs is the earliest. */
function spikeDifference([fast, arm]: Both<SpikeRecording>): Difference | undefined {
  let at = 0;
  while (at < fast.ticks.length && fast.ticks[at] === arm.ticks[at] && fast.neurons[at] === arm.neurons[at])
    at++;
  if (at === fast.ticks.length && at === arm.ticks.length) return undefined;
  const order =
    (fast.ticks[at] ?? Infinity) - (arm.ticks[at] ?? Infinity) || fast.neurons[at] - arm.neurons[at];
  const [{ ticks, neurons }, engine] = order < 0 ? [fast, "fast"] : [arm, "ARM"];
  return { tick: ticks[at], text: `[${neurons[at]}] has a spike on the ${engine} engine alone` };
}

function signalDifference([fast, arm]: Both<SignalRecording>, variable: string): Difference | undefined {
  const at = fast.values.findIndex((value, index) => value !== arm.values[index]);
  if (at < 0) return undefined;
  const { length } = fast.neurons;
  const text = `[${fast.neurons[at % length]}].${variable} is ${sides([fast.values[at], arm.values[at]])}`;
  return { tick: Math.floor(at / length) * fast.intervalTicks, text };
}

/** Populations are matched by the order in which the script made them, since unnamed ones get other labels. */
function pairedRecorders(segments: Both<Segment>): Both<Recorder | undefined>[] {
  const pairs = new Map<string, Both<Recorder | undefined>>();
  for (const [side, { file }] of segments.entries()) {
    // Rewiring is drawn at random, and the ARM engine's files do not keep it.
    for (const recorder of file.run.mapping.network.recorders.filter(({ ofSynapses }) => !ofSynapses)) {
      const key = `${recorder.population} ${recorder.variable}`;
      const pair = pairs.get(key) ?? [undefined, undefined];
      pair[side] = recorder;
      pairs.set(key, pair);
    }
  }
  return [...pairs.values()];
}

function coverage({ file }: Segment, { population, neurons, intervalTicks }: Recorder): string {
  const { size } = file.run.mapping.network.populations[population];
  return `${neurons && neurons.length < size ? `neurons ${neurons}` : countOf(size, "neuron")} every ${countOf(intervalTicks, "step")}`;
}

function recorderDifference(
  segments: Both<Segment>,
  [fast, arm]: Both<Recorder | undefined>,
  equal: Verdict,
) {
  const { variable } = (fast ?? arm) as Recorder;
  if (!fast || !arm)
    return { tick: 0, text: ` records ${variable} on the ${fast ? "fast" : "ARM"} engine alone` };
  const covered: Both<string> = [coverage(segments[0], fast), coverage(segments[1], arm)];
  if (covered[0] !== covered[1]) return { tick: 0, text: ` records ${variable} of ${sides(covered)}` };
  const [a, b] = [fast, arm].map((recorder, side) =>
    segments[side].file.recording(segments[side].index, recorder),
  );
  if (a.spikes && b.spikes) {
    equal.spikes += a.spikes.ticks.length;
    return spikeDifference([a.spikes, b.spikes]);
  }
  equal.samples += a.signals[variable].values.length;
  return signalDifference([a.signals[variable], b.signals[variable]], variable);
}

/** The earliest in model time. */
function segmentDifference(segments: Both<Segment>, equal: Verdict): string | undefined {
  const networks = segments.map(({ file }) => file.run.mapping.network);
  const [fastMs, armMs] = segments.map(({ ticks }, side) => `${msOf(ticks, networks[side].timestepMs)} ms`);
  if (fastMs !== armMs || segments[0].ticks !== segments[1].ticks)
    return `it runs for ${sides([fastMs, armMs])}`;
  let first: Difference | undefined;
  for (const pair of pairedRecorders(segments)) {
    const found = recorderDifference(segments, pair, equal);
    if (!found || (first && first.tick <= found.tick)) continue;
    const side = pair[0] ? 0 : 1;
    const { label } = networks[side].populations[(pair[side] as Recorder).population];
    first = { tick: found.tick, text: quoted(label) + found.text };
  }
  return first && `at ${msOf(first.tick, networks[0].timestepMs)} ms, ${first.text}`;
}

/** Several synapses between two neurons may come in any order. */
function inOrder({ pre, post, weights, delays }: Connections): (rank: number) => string {
  const order = Uint32Array.from(pre.keys()).sort(
    (a, b) => pre[a] - pre[b] || post[a] - post[b] || delays[a] - delays[b] || weights[a] - weights[b],
  );
  // The toolchain's delays are steps times the step, with that product's rounding.
  const ms = (at: number) => Number(delays[at].toFixed(6));
  return (rank) => {
    const at = order[rank];
    return `${pre[at]} to ${post[at]} with weight ${weights[at]} and delay ${ms(at)}`;
  };
}

function weightDifference(files: Both<RunFile>, equal: Verdict): string | undefined {
  const [projections, others] = files.map(({ run }) => run.mapping.network.projections);
  if (projections.length !== others.length)
    return `the projections are ${sides([projections.length, others.length])}`;
  for (const [index, { label }] of projections.entries()) {
    const [fast, arm] = files.map((file) => file.connections(index));
    const { length } = fast.pre;
    if (length !== arm.pre.length)
      return `the synapses of ${quoted(label)} are ${sides([length, arm.pre.length])}`;
    const [a, b] = [fast, arm].map(inOrder);
    for (let rank = 0; rank < length; rank++)
      if (a(rank) !== b(rank))
        return `at the end, a synapse of ${quoted(label)} is ${sides([a(rank), b(rank)])}`;
    equal.weights += length;
  }
  return undefined;
}

/** Compares, exactly, all that a script recorded on the two engines, and its final weights where both have them. */
export function compareEngines(files: Both<RunFile[]>): Verdict {
  const equal: Verdict = { spikes: 0, samples: 0, weights: 0 };
  const [fast, arm] = files.map(segmentsOf);
  for (let number = 0; number < Math.min(fast.length, arm.length); number++) {
    const pair: Both<Segment> = [fast[number], arm[number]];
    const lastOfFiles = [fast, arm].every((all) => all[number + 1]?.file !== all[number].file);
    const difference =
      segmentDifference(pair, equal) ??
      (lastOfFiles && pair.every(({ file }) => file.hasWeights)
        ? weightDifference([pair[0].file, pair[1].file], equal)
        : undefined);
    if (!difference) continue;
    const where =
      fast.length > 1 ? `after ${countOf(number, "reset or new setup", "resets or new setups")}, ` : "";
    return { ...equal, difference: (number > 0 ? where : "") + difference };
  }
  if (fast.length === arm.length) return equal;
  return { ...equal, difference: `the runs from time 0 are ${sides([fast.length, arm.length])}` };
}
