import type { Machine } from "@vspin/machine";
import type { Plan } from "./plan/index.ts";
import { reservedTicks, runTicks } from "./plan/recording.ts";
import type { Location, RecordingPlan } from "./types.ts";

/** The fullest chip sets how long the whole board can run between pauses. */
export function planRecording(
  { network, cores }: Plan,
  machine: Machine,
  locations: Location[],
): RecordingPlan {
  const free = machine.chips.map((chip) => chip.sdramBytes);
  const perTick = machine.chips.map(() => 0);
  cores.forEach((core, index) => {
    // One byte is set aside for rounding each core's share up.
    free[locations[index].chip] -= core.fixedSdramBytes + 1;
    perTick[locations[index].chip] += core.recordingBytesPerTick;
  });
  const fitting = perTick.reduce(
    (least, bytes, chip) => (bytes > 0 ? Math.min(least, free[chip] / bytes) : least),
    Infinity,
  );
  const pieceTicks = Math.max(Math.floor(fitting), reservedTicks(network));
  const piecesOf = (ticks: number) =>
    ticks === Infinity || ticks <= pieceTicks ? 1 : Math.ceil(ticks / pieceTicks);
  return {
    pieceTicks: fitting === Infinity ? null : pieceTicks,
    pieces: runTicks(network).reduce((pieces, ticks) => pieces + (ticks > 0 ? piecesOf(ticks) : 0), 0),
  };
}

/** The most ticks whose recordings are ever in SDRAM together. */
export function heldTicks({ network }: Plan, { pieceTicks }: RecordingPlan): number {
  const longest = runTicks(network).reduce((most, ticks) => Math.max(most, ticks), reservedTicks(network));
  return Math.min(longest, pieceTicks ?? 0);
}
