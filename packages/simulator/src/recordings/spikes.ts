import { joinSpikes, type SpikeChunk, type SpikeRecording } from "@vspin/emulator";
import type { Recorder } from "@vspin/network";
import type { RecordedRun } from "./chunk-index.ts";

/** Sorting takes memory for each spike of a piece, and for each tick that it spans. */
const PIECE = 2 ** 19;
/** So many spikes are put in order of neuron at a time, for each pass over the recording. */
const MOST_HELD = 2 ** 24;

/** The spikes from the tick `from` on, of the neurons that `kept` marks. */
function selected(chunk: SpikeChunk, from: number, kept?: Uint8Array): SpikeChunk {
  const [ticks, neurons] = [chunk.ticks.slice(), chunk.neurons.slice()];
  let length = 0;
  for (let i = 0; i < ticks.length; i++) {
    if (ticks[i] < from || (kept && !kept[neurons[i]])) continue;
    ticks[length] = ticks[i];
    neurons[length++] = neurons[i];
  }
  return { ...chunk, ticks: ticks.slice(0, length), neurons: neurons.slice(0, length) };
}

/** A recorder's spikes by tick and then neuron. No piece is empty, and a tick's spikes are all in one. */
export function* spikePieces(
  source: RecordedRun,
  segment: number,
  recorder: Recorder,
  { kept, piece = PIECE }: { kept?: Uint8Array; piece?: number } = {},
): Generator<SpikeRecording, undefined> {
  const stored = source.chunks(segment, recorder).toSorted((a, b) => a.first - b.first);
  const end = source.run.record.segmentTicks[segment];
  let waiting: SpikeChunk[] = [];
  let [start, loaded] = [0, 0];
  for (const [index, { load }] of stored.entries()) {
    const chunk = load() as SpikeChunk;
    waiting.push(kept ? selected(chunk, 0, kept) : chunk);
    loaded += chunk.ticks.length;
    // Every spike before the next chunk's first is at hand.
    const known = Math.min(end, stored[index + 1]?.first ?? end);
    if (index + 1 < stored.length && loaded < piece && known - start < piece) continue;
    const spikes = joinSpikes(waiting, known);
    if (spikes.ticks.length > 0) yield spikes;
    waiting = waiting.map((one) => selected(one, known)).filter(({ ticks }) => ticks.length > 0);
    [start, loaded] = [known, 0];
  }
}

/** How often each neuron of the population fired. */
export function spikeCounts(source: RecordedRun, segment: number, recorder: Recorder): Float64Array {
  const counts = new Float64Array(source.run.mapping.network.populations[recorder.population].size);
  const end = source.run.record.segmentTicks[segment];
  for (const { load } of source.chunks(segment, recorder)) {
    const { ticks, neurons } = load() as SpikeChunk;
    for (let i = 0; i < ticks.length; i++) if (ticks[i] < end) counts[neurons[i]]++;
  }
  return counts;
}

/** Every neuron of the population in turn, with its ticks ascending. Each list is valid until the next is taken. */
export function* spikeTrains(
  source: RecordedRun,
  segment: number,
  recorder: Recorder,
  mostHeld = MOST_HELD,
): Generator<[neuron: number, ticks: Uint32Array]> {
  const counts = spikeCounts(source, segment, recorder);
  const end = source.run.record.segmentTicks[segment];
  const next = new Uint32Array(counts.length);
  let held = new Uint32Array(0);
  for (let low = 0, high = 0; low < counts.length; low = high) {
    let total = 0;
    do {
      next[high] = total;
      total += counts[high++];
    } while (high < counts.length && total + counts[high] <= mostHeld);
    if (total > held.length) held = new Uint32Array(high < counts.length ? Math.max(total, mostHeld) : total);
    for (const { firstColumn, lastColumn, load } of source.chunks(segment, recorder)) {
      if (lastColumn < low || firstColumn >= high) continue;
      const { ticks, neurons } = load() as SpikeChunk;
      for (let i = 0; i < ticks.length; i++) {
        if (neurons[i] >= low && neurons[i] < high && ticks[i] < end) held[next[neurons[i]]++] = ticks[i];
      }
    }
    for (let neuron = low; neuron < high; neuron++)
      yield [neuron, held.subarray(next[neuron] - counts[neuron], next[neuron]).sort()];
  }
}
