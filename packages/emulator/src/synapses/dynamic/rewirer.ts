import { InputError, quoted, roundHalfEven } from "@vspin/base";
import { Random, type Rewiring, rewiringPace, streamSeed } from "@vspin/network";
import { RewiringLog } from "../../recording/rewiring-log.ts";
import type { Clock } from "../../recording/spike-log.ts";
import type { RowParts } from "../rows.ts";
import type { DynamicRows } from "./dynamic-rows.ts";
import { Formation } from "./formation.ts";
import { RecentSpikes } from "./recent-spikes.ts";

const EMPTY = -1;
const LARGEST_WEIGHT = 0xffff;

/** One rewired projection. Weights are in stored units. */
interface Partner {
  rows: DynamicRows;
  rewiring: Rewiring;
  formation: Formation;
  initialWeight: number;
  threshold: number;
  /** By source and block of targets: the row that a board would have, in its order. */
  boardRows: Map<number, number[]>;
  /** Attempts that found such a row full. */
  blocked: number;
}

/**
 * Rewires one population, all of whose cores are on this thread (Bogdan et al. 2018). An attempt draws a neuron and one
 * of its slots: a full slot may lose its synapse, and an empty one may gain one. What a board decides core by core is
 * decided here for *blocks* of as many neurons as a core can hold, so that slicing changes nothing.
 */
export class Rewirer {
  readonly log: RewiringLog;
  readonly recent: RecentSpikes | undefined;
  /** By local core: formations and eliminations. */
  readonly rewires: Float64Array;
  private readonly parts: RowParts;
  private readonly partners: Partner[];
  private readonly shared: Rewiring;
  private readonly pace: ReturnType<typeof rewiringPace>;
  private readonly size: number;
  private readonly blockSize: number;
  /** By neuron and slot: an index into `partners`, or `EMPTY`; and the source. */
  private readonly slotPartners: Int32Array;
  private readonly slotSources: Uint32Array;
  private readonly random: Random;
  private segment = 0;

  constructor(parts: RowParts, rewired: DynamicRows[]) {
    const { mapping, seed, exactWeights, cores } = parts.context;
    const { post } = rewired[0].projection;
    const { label, size } = mapping.network.populations[post];
    this.parts = parts;
    this.partners = rewired.map((rows) => {
      const rewiring = rows.projection.rewiring as Rewiring;
      const { scale } = rows.incoming.quantiser;
      const stored = (weight: number) => (exactWeights ? weight * scale : roundHalfEven(weight * scale));
      const initialWeight = Math.min(
        stored(rewiring.initialWeight),
        exactWeights ? Infinity : LARGEST_WEIGHT,
      );
      const threshold = stored(rewiring.elimination.threshold);
      const formation = new Formation(rewiring, mapping.toolchain.keepsQuirks);
      return { rows, rewiring, formation, initialWeight, threshold, boardRows: new Map(), blocked: 0 };
    });
    this.shared = this.partners[0].rewiring;
    this.pace = rewiringPace(this.shared, mapping.network.timestepMs);
    this.size = size;
    this.blockSize = mapping.toolchain.maxNeuronsPerCore;
    this.slotPartners = new Int32Array(size * this.shared.slots);
    this.slotSources = new Uint32Array(size * this.shared.slots);
    const own = this.partners.find(({ rewiring }) => rewiring.seed !== undefined)?.rewiring.seed;
    this.random = new Random(
      own === undefined ? streamSeed(seed, "rewiring", label) : streamSeed(own, "rewiring"),
    );
    const { recentSpikes } = this.shared;
    const projections = rewired.map(({ projection }) => projection);
    this.recent = recentSpikes
      ? new RecentSpikes(parts, projections, recentSpikes, this.blockSize)
      : undefined;
    this.log = new RewiringLog(parts.context, post);
    this.rewires = new Float64Array(cores.length);
    this.fillSlots();
  }

  /** Once the rows have their first synapses again. */
  reset(): void {
    this.random.restart(++this.segment);
    this.recent?.reset();
    this.fillSlots();
  }

  blockedOf(rows: DynamicRows): number {
    return this.partners.find((partner) => partner.rows === rows)?.blocked ?? 0;
  }

  private fillSlots(): void {
    const { slots } = this.shared;
    const used = new Uint32Array(this.size);
    this.slotPartners.fill(EMPTY);
    for (const [index, partner] of this.partners.entries()) {
      const { sources, targets, length, projection } = partner.rows;
      partner.boardRows.clear();
      for (let synapse = 0; synapse < length; synapse++) {
        const target = targets[synapse];
        if (used[target] === slots) {
          throw new InputError(
            `projection ${quoted(projection.label)}`,
            `target neuron ${target} starts with more rewired synapses than its s_max of ${slots}. ` +
              "Raise s_max, or start with fewer.",
          );
        }
        const slot = target * slots + used[target]++;
        this.slotPartners[slot] = index;
        this.slotSources[slot] = sources[synapse];
        this.boardRow(partner, sources[synapse], target).push(synapse);
      }
    }
  }

  private boardRow({ boardRows }: Partner, source: number, target: number): number[] {
    const key = source * Math.ceil(this.size / this.blockSize) + Math.floor(target / this.blockSize);
    const row = boardRows.get(key) ?? [];
    boardRows.set(key, row);
    return row;
  }

  /** A tick's attempts, which come before its spikes. */
  rewire(clock: Clock): void {
    if ((clock.tick + 1) % this.pace.everyTicks !== 0) return;
    const { slots } = this.shared;
    for (let attempt = 0; attempt < this.pace.attempts; attempt++) {
      const target = this.random.below(this.size);
      const slot = target * slots + this.random.below(slots);
      if (this.slotPartners[slot] === EMPTY) this.form(target, slot, clock);
      else this.eliminate(target, slot, clock);
    }
  }

  /** Every projection is as likely as any other, whatever its number of sources. */
  private drawPartner(target: number, tick: number): [number, number] | undefined {
    const { random, partners } = this;
    if (this.recent) return this.recent.draw(Math.floor(target / this.blockSize), tick, random);
    const index = random.below(partners.length);
    return [
      index,
      random.below(this.parts.context.mapping.network.populations[partners[index].rows.projection.pre].size),
    ];
  }

  private form(target: number, slot: number, clock: Clock): void {
    const drawn = this.drawPartner(target, clock.tick);
    if (!drawn) return;
    const [index, source] = drawn;
    const partner = this.partners[index];
    const { rows, rewiring } = partner;
    if (!partner.formation.forms(source, target, this.random)) return;
    const row = this.boardRow(partner, source, target);
    if (!rewiring.withReplacement && row.some((synapse) => rows.targets[synapse] === target)) return;
    if (row.length >= rewiring.slots) {
      partner.blocked++;
      return;
    }
    const [shortest, longest] = rewiring.initialDelayTicks;
    const synapse = rows.add(
      source,
      target,
      partner.initialWeight,
      shortest + this.random.below(longest - shortest),
    );
    row.push(synapse);
    this.slotPartners[slot] = index;
    this.slotSources[slot] = source;
    this.note(rows, synapse, true, clock);
  }

  /** Of several synapses between two neurons, the board judges and removes the first in the row. */
  private eliminate(target: number, slot: number, clock: Clock): void {
    const partner = this.partners[this.slotPartners[slot]];
    const { rows, rewiring, threshold } = partner;
    const row = this.boardRow(partner, this.slotSources[slot], target);
    const at = row.findIndex((synapse) => rows.targets[synapse] === target);
    const synapse = row[at];
    const { depressed, potentiated } = rewiring.elimination;
    if (this.random.uniform() >= (rows.weights.ruleWeight(synapse) < threshold ? depressed : potentiated))
      return;
    row[at] = row[row.length - 1];
    row.pop();
    this.slotPartners[slot] = EMPTY;
    this.note(rows, synapse, false, clock);
    rows.remove(synapse);
  }

  private note(rows: DynamicRows, synapse: number, formed: boolean, clock: Clock): void {
    this.rewires[rows.localCoreOf(synapse)]++;
    this.log.add(clock, rows.incoming.projection, rows.sources[synapse], rows.targets[synapse], formed);
  }
}
