import { type PopulationRecord, SeriesBuilder, type SpikeChunk, SpikeDigest } from "@vspin/emulator";
import { CORE_KINDS } from "@vspin/mapper";
import type { SpikeSource } from "@vspin/simulator";
import type { ToolchainMapping } from "./messages.ts";

/** Counts spikes, which the hardware does not know of: from recordings where those are whole, else from packets. */
export class SpikeTally {
  readonly digest = new SpikeDigest();
  private readonly mapping: ToolchainMapping;
  private readonly recorded: { spikes: number; lastSpikeTick: number; activity: SeriesBuilder }[];

  constructor(mapping: ToolchainMapping) {
    this.mapping = mapping;
    this.recorded = mapping.populations.map(() => ({
      spikes: 0,
      lastSpikeTick: -1,
      activity: new SeriesBuilder("sum"),
    }));
  }

  /** `earlierTicks` are those of the segments before the chunk's. */
  add(chunk: SpikeChunk, earlierTicks: number): void {
    const tally = this.recorded[chunk.population];
    this.digest.add(chunk);
    tally.spikes += chunk.ticks.length;
    for (const tick of chunk.ticks) {
      tally.activity.add(earlierTicks + tick, 1);
      tally.lastSpikeTick = Math.max(tally.lastSpikeTick, earlierTicks + tick);
    }
  }

  /** `packets` are what the population's neuron or source cores sent. */
  report(
    population: number,
    packets: number,
    ticks: number,
  ): { record: PopulationRecord; from: SpikeSource } {
    const { spikes, lastSpikeTick, activity } = this.recorded[population];
    const from = this.sourceOf(population);
    const count = from === "packets" ? Math.max(packets, spikes) : spikes;
    return { record: { spikes: count, lastSpikeTick, activity: activity.build(ticks) }, from };
  }

  private sourceOf(index: number): SpikeSource {
    const { populations, recorders, cores } = this.mapping;
    const recorder = recorders.find(
      ({ population, variable }) => population === index && variable === "spikes",
    );
    if (recorder?.neurons.length === populations[index].size && recorder.interval_ticks === 1)
      return "recording";
    const senders = cores.filter(({ population, kind }) => population === index && CORE_KINDS[kind].fires);
    return senders.length > 0 && senders.every(({ key }) => key !== null) ? "packets" : "incomplete";
  }
}
