import { countOf, type Warning } from "@vspin/base";
import { type Machine, machineUnder, type Toolchain, toolchainOf } from "@vspin/machine";
import type { Network } from "@vspin/network";
import { heldTicks, planRecording } from "./pieces.ts";
import { Floor, OutOfRoom } from "./place/floor.ts";
import { place } from "./place/index.ts";
import { checkRoom } from "./place/room.ts";
import { type Plan, planNetwork } from "./plan/index.ts";
import { runTicks } from "./plan/recording.ts";
import { blameEntries } from "./route/causes.ts";
import { fitTable, TableOverflow } from "./route/fit-table.ts";
import { allocateKeys, type KeyBlock, maskAbove } from "./route/keys.ts";
import { buildNets, hasTargets, type Net } from "./route/nets.ts";
import { buildTables } from "./route/tables.ts";
import { timed } from "./stages.ts";
import type { Location, MapOptions, Mapping, PlacedCore, RecordingPlan } from "./types.ts";

/** The estimate of the boards needed is good to within this factor. */
const HOPELESS = 1.1;

/** Lays a network out on one machine, or throws a `FitError` that says what would fit. */
export function mapNetwork(network: Network, machine: Machine, options: MapOptions = {}): Mapping {
  const toolchain = toolchainFor(network, machine, options);
  const usable = machineUnder(machine, toolchain);
  return layOut(planNetwork(network, usable, toolchain, options), usable, options);
}

function toolchainFor(network: Network, machine: Machine, options: MapOptions): Toolchain {
  const isFixed = (options.arithmetic ?? network.arithmetic ?? machine.arithmetic) === "s16.15";
  return toolchainOf(options.toolchain ?? network.toolchain ?? 7, isFixed ? options.quirks : "mend");
}

/** Maps onto as many boards as the network needs; `boot` gives the machine of a number of boards. */
export function mapOnEnoughBoards(
  network: Network,
  boot: (boards: number) => Machine,
  options: MapOptions = {},
): Mapping {
  const first = boot(1);
  const toolchain = toolchainFor(network, first, options);
  let machine = machineUnder(first, toolchain);
  const plan = planNetwork(network, machine, toolchain, options);
  for (let asked = 1; ; ) {
    try {
      return layOut(plan, machine, options);
    } catch (error) {
      const { boards, maxBoards } = machine;
      if (!(error instanceof OutOfRoom) || asked >= maxBoards || boards * error.growth > HOPELESS * maxBoards)
        throw error;
      asked = Math.min(maxBoards, Math.max(asked + 1, boards + 1, Math.ceil(boards * error.growth)));
      machine = machineUnder(boot(asked), toolchain);
    }
  }
}

function layOut(plan: Plan, machine: Machine, options: MapOptions): Mapping {
  const { network, toolchain, populations, projections } = plan;
  const placer = options.placer ?? "pacman";
  timed(options, "place", () => checkRoom(new Floor(plan, machine)));
  const nets = timed(options, "route", () => buildNets(plan));
  const keys = timed(options, "keys", () => allocateKeys(plan, nets));
  const placements = timed(options, "place", () => place(plan, nets, machine, placer));
  const { locations, ...routing } = routeFirstThatFits(plan, placements, machine, nets, keys, options);
  const recording = planRecording(plan, machine, locations);
  const cores = placedCores(plan, locations, nets, keys, heldTicks(plan, recording));
  const warnings = [...plan.warnings, ...piecesWarning(network, recording)];
  return {
    network,
    machine,
    toolchain,
    placer,
    populations,
    projections,
    cores,
    ...routing,
    recording,
    warnings,
  };
}

function routeFirstThatFits(
  plan: Plan,
  placements: Location[][],
  machine: Machine,
  nets: Net[],
  keys: KeyBlock[],
  options: MapOptions,
) {
  for (let rank = 0; ; rank++) {
    const locations = placements[rank];
    const built = timed(options, "route", () => buildTables(machine, locations, nets, keys));
    try {
      const tables = timed(options, "compress", () =>
        built.map((table, chip) =>
          fitTable(table, machine.chips[chip], () =>
            blameEntries({ ...plan, machine, locations, nets, keys }, chip, table.entries),
          ),
        ),
      );
      return { locations, tables, uncompressedEntries: built.map(({ entries }) => entries.length) };
    } catch (error) {
      if (!(error instanceof TableOverflow) || rank === placements.length - 1) throw error;
    }
  }
}

function placedCores(
  plan: Plan,
  locations: Location[],
  nets: Net[],
  keys: KeyBlock[],
  ticks: number,
): PlacedCore[] {
  const cores = plan.cores.map((core, index): PlacedCore => {
    const { kind, population, first, last, dtcmBytes, tickCycles } = core;
    const { chip, p } = locations[index];
    const sdramBytes = core.fixedSdramBytes + Math.ceil(core.recordingBytesPerTick * ticks);
    return { kind, population, first, last, chip, p, key: null, mask: 0, dtcmBytes, sdramBytes, tickCycles };
  });
  nets.forEach((net, index) => {
    const { base, neuronBits } = keys[index];
    for (const sender of net.own.keys()) {
      const core = cores[net.firstCore + sender];
      core.mask = maskAbove(neuronBits);
      if (hasTargets(net, sender)) core.key = base + sender * 2 ** neuronBits;
    }
  });
  return cores;
}

function piecesWarning(network: Network, { pieceTicks, pieces }: RecordingPlan): Warning[] {
  if (pieceTicks === null || !runTicks(network).some((ticks) => ticks > pieceTicks && ticks < Infinity))
    return [];
  const message =
    `The recordings outgrow SDRAM, so a board would run in ${pieces} pieces of up to ` +
    `${countOf(pieceTicks, "tick")}, pausing to read them out. The results are the same; to avoid the pauses, ` +
    "record fewer neurons or sample less often.";
  return [{ code: "run_in_pieces", message }];
}
