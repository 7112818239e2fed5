import { InputError, quoted, roundHalfEven } from "@vspin/base";
import { Random, type Rewiring, rewiringPace, streamSeed } from "@vspin/network";
import { RewiringLog } from "../../recording/rewiring-log.ts";
import type { Clock } from "../../recording/spike-log.ts";
import type { RewiringRecord } from "../../types.ts";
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
  boardRows: Map<number, readonly number[]>;
  /** The synapses that were formed or eliminated in this tick, with the keys of the rows that say whether they stay. */
  inDoubt: Map<number, number>;
  /** As in a `RewiringRecord`. */
  fullRows: number;
  overwritten: number;
}

interface Attempt {
  forms: boolean;
  /** An index into the partners. */
  partner: number;
  source: number;
  target: number;
  slot: number;
  /** Its key in `boardRows`, and that row as it was fetched. */
  key: number;
  row: readonly number[];
  changed: boolean;
  /** Whether the attempt before it changed the same row. */
  followsChange: boolean;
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
  /** By block, within a tick. */
  private readonly latest = new Map<number, Attempt>();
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
      const changes = { boardRows: new Map(), inDoubt: new Map(), fullRows: 0, overwritten: 0 };
      return { rows, rewiring, formation, initialWeight, threshold, ...changes };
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

  report(rows: DynamicRows, ticks: number): RewiringRecord {
    const { fullRows, overwritten } = this.partners.find((partner) => partner.rows === rows) as Partner;
    return {
      ...this.log.report(rows.incoming.projection, ticks),
      synapses: rows.length,
      fullRows,
      overwritten,
    };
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
        const key = this.rowKey(sources[synapse], target);
        partner.boardRows.set(key, [...(partner.boardRows.get(key) ?? []), synapse]);
      }
    }
  }

  private rowKey(source: number, target: number): number {
    return source * Math.ceil(this.size / this.blockSize) + Math.floor(target / this.blockSize);
  }

  /**
   * A tick's attempts, which come before its spikes. A board fetches the row of one attempt before it has written back
   * that of the last. If both change the same row, the earlier change is lost, although its slot keeps it.
   */
  rewire(clock: Clock): void {
    if ((clock.tick + 1) % this.pace.everyTicks !== 0) return;
    const { latest } = this;
    const isPipelined = this.parts.context.mapping.toolchain.keepsQuirks;
    for (let left = this.pace.attempts; left > 0; left--) {
      const attempt = this.draw(clock.tick);
      if (!attempt) continue;
      const block = Math.floor(attempt.target / this.blockSize);
      const last = latest.get(block);
      latest.set(block, attempt);
      if (isPipelined && last) this.carryOut(last, clock);
      attempt.followsChange =
        last?.changed === true && last.partner === attempt.partner && last.key === attempt.key;
      if (!isPipelined) this.carryOut(attempt, clock);
    }
    if (isPipelined) for (const attempt of latest.values()) this.carryOut(attempt, clock);
    latest.clear();
    for (const { rows, boardRows, inDoubt } of this.partners) {
      for (const [synapse, key] of inDoubt) if (!boardRows.get(key)?.includes(synapse)) rows.remove(synapse);
      inDoubt.clear();
    }
  }

  private draw(tick: number): Attempt | undefined {
    const { slots } = this.shared;
    const target = this.random.below(this.size);
    const slot = target * slots + this.random.below(slots);
    const forms = this.slotPartners[slot] === EMPTY;
    const drawn = forms ? this.drawPartner(target, tick) : [this.slotPartners[slot], this.slotSources[slot]];
    if (!drawn) return undefined;
    const [partner, source] = drawn;
    const key = this.rowKey(source, target);
    const row = this.partners[partner].boardRows.get(key) ?? [];
    return { forms, partner, source, target, slot, key, row, changed: false, followsChange: false };
  }

  /** Every projection is as likely as any other, whatever its number of sources. */
  private drawPartner(target: number, tick: number): [number, number] | undefined {
    const { random, partners } = this;
    if (this.recent) return this.recent.draw(Math.floor(target / this.blockSize), tick, random);
    const index = random.below(partners.length);
    const { populations } = this.parts.context.mapping.network;
    return [index, random.below(populations[partners[index].rows.projection.pre].size)];
  }

  private carryOut(attempt: Attempt, clock: Clock): void {
    const { forms, source, target, slot, key, row } = attempt;
    const partner = this.partners[attempt.partner];
    const synapse = forms ? this.form(partner, attempt) : this.eliminate(partner, attempt);
    if (synapse === undefined) return;
    // The last of a row fills the place of one that goes.
    const changed = forms
      ? [...row, synapse]
      : row.slice(0, -1).map((own) => (own === synapse ? row[row.length - 1] : own));
    partner.boardRows.set(key, changed);
    partner.inDoubt.set(synapse, key);
    partner.overwritten += Number(attempt.followsChange);
    attempt.changed = true;
    this.slotPartners[slot] = forms ? attempt.partner : EMPTY;
    this.slotSources[slot] = source;
    this.rewires[partner.rows.workerOf(synapse)]++;
    this.log.add(clock, partner.rows.incoming.projection, source, target, forms);
  }

  /** Returns the new synapse, if there is one. */
  private form(partner: Partner, { source, target, row }: Attempt): number | undefined {
    const { rows, rewiring } = partner;
    if (!partner.formation.forms(source, target, this.random)) return undefined;
    if (!rewiring.withReplacement && row.some((synapse) => rows.targets[synapse] === target))
      return undefined;
    if (row.length >= rewiring.slots || rows.length === rows.sources.length) {
      partner.fullRows++;
      return undefined;
    }
    const [shortest, longest] = rewiring.initialDelayTicks;
    return rows.add(source, target, partner.initialWeight, shortest + this.random.below(longest - shortest));
  }

  /** Returns the synapse that goes, if any. Of several between two neurons, the board judges the first in the row. */
  private eliminate({ rows, rewiring, threshold }: Partner, { target, row }: Attempt): number | undefined {
    const synapse = row.find((own) => rows.targets[own] === target);
    if (synapse === undefined) return undefined;
    const { depressed, potentiated } = rewiring.elimination;
    const chance = rows.weights.ruleWeight(synapse) < threshold ? depressed : potentiated;
    return this.random.uniform() < chance ? synapse : undefined;
  }
}
