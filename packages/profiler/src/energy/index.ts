import { sum } from "@vspin/base";
import type { BoardRecord } from "@vspin/emulator";
import type { PowerTable } from "@vspin/machine";
import { CORE_KINDS, type Mapping, synapseCoresAt } from "@vspin/mapper";
import { tickSeconds } from "../slippage/causes.ts";
import { transferSeconds } from "./transfers.ts";
import type { Energy, KnownEnergy } from "./types.ts";

export type { Energy } from "./types.ts";

/** What one chip did during a run. */
interface Activity {
  cores: number;
  /** The sum of its cores' busy shares. */
  busy: number;
  /** Packets through its router, per second of board time. */
  passesPerS: number;
}

interface EnergyOptions {
  timeScaleFactor: number;
  /** Where that does not hold: the smallest that does, and the run's record with nothing lost. */
  needed?: { timeScaleFactor: number; record: BoardRecord };
}

/** What the boards would have drawn, in board time. */
export function profileEnergy(mapping: Mapping, record: BoardRecord, options: EnergyOptions): Energy {
  const { machine } = mapping;
  const { power } = machine;
  const ticks = sum(record.segmentTicks);
  const seconds = ticks * tickSeconds(mapping, options.timeScaleFactor);
  if (!power) {
    const reason = `${machine.name} has no power data. A machine file can give it, under "power".`;
    return {
      baseline_watts: null,
      increment_watts: null,
      total_joules: null,
      board_seconds: seconds,
      reason,
    };
  }

  const chips = activityOf(mapping, record, seconds);
  const whole = sumOf(chips);
  const usedBoards = new Set(mapping.cores.map(({ chip }) => machine.chips[chip].ethernet)).size;
  const baseline = machine.boards * power.boardWatts;
  const boardsWatts = usedBoards * power.runWatts;
  const increment = boardsWatts + wattsOf(whole, power);
  const total = baseline + increment;
  const per = (count: number) =>
    count > 0
      ? { increment_joules: (increment * seconds) / count, total_joules: (total * seconds) / count }
      : null;
  const { loading, extraction } = transferSeconds(mapping, ticks);
  // Between runs the application cores are loaded, and wait.
  const transferWatts = baseline + boardsWatts + partsOf(whole, power).waiting_watts;
  return {
    baseline_watts: baseline,
    increment_watts: increment,
    total_watts: total,
    board_seconds: seconds,
    baseline_joules: baseline * seconds,
    increment_joules: increment * seconds,
    total_joules: total * seconds,
    uncertainty: power.uncertainty,
    basis: power.basis,
    increment: { boards_watts: boardsWatts, ...partsOf(whole, power) },
    per_spike: per(record.populations.reduce((sum, { spikes }) => sum + spikes, 0)),
    per_synaptic_event: per(record.synapticEvents),
    phases: {
      loading: { seconds: loading, joules: transferWatts * loading },
      execution: { seconds, joules: total * seconds },
      extraction: { seconds: extraction, joules: transferWatts * extraction },
    },
    chips: chips.flatMap((activity, index) => {
      const { x, y } = machine.chips[index];
      const watts = wattsOf(activity, power);
      return watts > 0
        ? { x, y, cores: activity.cores, increment_watts: watts, increment_joules: watts * seconds }
        : [];
    }),
    ...(options.needed && { at_needed_time_scale: slowedDown(options.needed, power) }),
    toolchain: toolchainEstimate(whole, power, machine.boards, seconds),
  };

  function slowedDown(needed: NonNullable<EnergyOptions["needed"]>, table: PowerTable) {
    const slowDown = needed.timeScaleFactor / options.timeScaleFactor;
    const longer = seconds * slowDown;
    const slower = { slowDown, timeScaleFactor: needed.timeScaleFactor };
    const watts = boardsWatts + wattsOf(sumOf(activityOf(mapping, needed.record, longer, slower)), table);
    return {
      time_scale_factor: needed.timeScaleFactor,
      increment_watts: watts,
      board_seconds: longer,
      total_joules: (baseline + watts) * longer,
    };
  }
}

/** With `slower`, as it would be at a larger time scale, where the toolchain may choose fewer synapse cores. */
function activityOf(
  mapping: Mapping,
  record: BoardRecord,
  seconds: number,
  slower?: { slowDown: number; timeScaleFactor: number },
): Activity[] {
  const { machine, cores } = mapping;
  const synapseCoresKept = mapping.populations.map(({ synapseCores = 1 }, index) =>
    slower ? (synapseCoresAt(mapping, index, slower.timeScaleFactor) ?? synapseCores) / synapseCores : 1,
  );
  const chips = machine.chips.map(() => ({ cores: 0, busy: 0, passesPerS: 0 }));
  const perS = seconds > 0 ? 1 / seconds : 0;
  for (const [index, { load, packetsSent }] of record.cores.entries()) {
    const { kind, population } = cores[index];
    const chip = chips[cores[index].chip];
    // A synapse core polls for spikes, and never sleeps.
    const polls = CORE_KINDS[kind].servesRows;
    const kept = polls ? synapseCoresKept[population] : 1;
    chip.cores += kept;
    chip.busy += polls ? kept : Math.min(1, load.mean / (slower?.slowDown ?? 1));
    chip.passesPerS += packetsSent * perS;
  }
  for (const [index, { linkPackets }] of record.chips.entries()) {
    for (const [link, next] of machine.chips[index].links.entries()) {
      if (next >= 0) chips[next].passesPerS += linkPackets[link] * perS;
    }
  }
  return chips;
}

function sumOf(chips: Activity[]): Activity {
  const total = (field: keyof Activity) => sum(chips.map((chip) => chip[field]));
  return { cores: total("cores"), busy: total("busy"), passesPerS: total("passesPerS") };
}

function partsOf(
  { cores, busy, passesPerS }: Activity,
  { coreWatts, waitingShare, packetJoules }: PowerTable,
) {
  return {
    waiting_watts: cores * waitingShare * coreWatts,
    busy_watts: busy * (1 - waitingShare) * coreWatts,
    packets_watts: passesPerS * packetJoules,
  };
}

function wattsOf(activity: Activity, power: PowerTable): number {
  return Object.values(partsOf(activity, power)).reduce((sum, watts) => sum + watts);
}

function toolchainEstimate(
  whole: Activity,
  power: PowerTable,
  boards: number,
  seconds: number,
): KnownEnergy["toolchain"] {
  if (power.toolchainBoardWatts === null) return null;
  const baseline = boards * power.toolchainBoardWatts;
  const increment = wattsOf({ ...whole, busy: whole.cores }, power);
  return {
    baseline_watts: baseline,
    increment_watts: increment,
    total_joules: (baseline + increment) * seconds,
  };
}
