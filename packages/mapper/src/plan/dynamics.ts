import { sum } from "@vspin/base";
import { formationChances, rewiringPace } from "@vspin/network";
import { feedersOfLoneCore } from "./split.ts";
import type { Survey } from "./survey.ts";

/** How many changes of weight can wait at a neuron for their synapses' next spikes. */
export const WAITING_CHANGES = 16;
/** The change, the receptor and the row. */
const CHANGE_BYTES = 8;
/** A slot names its synapse's source. */
const SLOT_BYTES = 4;
/** An attempt that waits for its row, with its places in two queues. */
const ATTEMPT_BYTES = 60;
/** The key, mask and neurons of one source core; the sources are taken to be on full cores. */
const SOURCE_CORE_BYTES = 24;

function incomingOf({ incoming, network }: Survey, population: number) {
  return incoming[population].map((index) => network.projections[index]);
}

/** On a rewired core, toolchain 7 fills in the filter of empty rows only for the sources of the rewired projections. */
export function unheardProjections(survey: Survey): Set<number> {
  const { network, incoming, toolchain } = survey;
  const unheard = incoming.flatMap((projections, population) => {
    const heard = new Set(
      incomingOf(survey, population).flatMap(({ rewiring, pre }) => (rewiring ? pre : [])),
    );
    if (heard.size === 0 || toolchain.version !== 7) return [];
    for (const { pre } of feedersOfLoneCore(survey, population)) heard.add(pre);
    return projections.filter((index) => !heard.has(network.projections[index].pre));
  });
  return new Set(unheard);
}

export function waitingChangeBytes(survey: Survey, population: number, neurons: number): number {
  const waits = incomingOf(survey, population).some(({ changeable }) => changeable);
  return waits ? neurons * (4 + WAITING_CHANGES * CHANGE_BYTES) : 0;
}

export function rewiringBytes(
  survey: Survey,
  population: number,
  neurons: number,
): { dtcm: number; sdram: number } {
  const { network, toolchain } = survey;
  const rewired = incomingOf(survey, population).flatMap(({ rewiring, pre }) =>
    rewiring ? { rewiring, pre } : [],
  );
  if (rewired.length === 0) return { dtcm: 0, sdram: 0 };
  const tables = sum(
    rewired.map(
      ({ rewiring, pre }) =>
        2 * formationChances(rewiring).length +
        SOURCE_CORE_BYTES * Math.ceil(network.populations[pre].size / toolchain.maxNeuronsPerCore),
    ),
  );
  const [{ rewiring }] = rewired;
  const { attempts } = rewiringPace(rewiring, network.timestepMs);
  return {
    dtcm: tables + attempts * ATTEMPT_BYTES + 2 * 4 * (rewiring.recentSpikes ?? 0),
    sdram: tables + neurons * rewiring.slots * SLOT_BYTES,
  };
}

/** The mean number of attempts at rewiring, over the whole population. */
export function attemptsPerTick(survey: Survey, population: number): number {
  const rewiring = incomingOf(survey, population).find((projection) => projection.rewiring)?.rewiring;
  if (!rewiring) return 0;
  const { attempts, everyTicks } = rewiringPace(rewiring, survey.network.timestepMs);
  return attempts / everyTicks;
}

/** Every core draws the target of each attempt, and carries out those that fall on its own neurons. */
export function rewiringCycles(survey: Survey, population: number, neurons: number): number {
  const { costs } = survey.hardware;
  const share = neurons / survey.network.populations[population].size;
  return attemptsPerTick(survey, population) * (costs.operation.random + share * costs.plasticRow);
}
