import type { DynamicsRecord, ProjectionRecord } from "../types.ts";

type Change = ProjectionRecord["worstWeight"];

/** Ties go to the larger request, so that the answer does not depend on the order of building. */
function worse(a: Change, b: Change, move: (change: NonNullable<Change>) => number): Change {
  if (!a || !b) return a ?? b;
  return (move(a) - move(b) || a.requested - b.requested) >= 0 ? a : b;
}

function worseWeight(a: Change, b: Change): Change {
  return worse(a, b, ({ requested, stored }) => Math.abs((stored - requested) / requested));
}

function worseDelay(a: Change, b: Change): Change {
  return worse(a, b, ({ requested, stored }) => Math.abs(stored - requested));
}

export function mergeProjectionRecords(a: ProjectionRecord, b: ProjectionRecord): ProjectionRecord {
  return {
    synapses: a.synapses + b.synapses,
    zeroedWeights: a.zeroedWeights + b.zeroedWeights,
    movedWeights: a.movedWeights + b.movedWeights,
    worstWeight: worseWeight(a.worstWeight, b.worstWeight),
    roundedDelays: a.roundedDelays + b.roundedDelays,
    clampedDelays: a.clampedDelays + b.clampedDelays,
    worstDelay: worseDelay(a.worstDelay, b.worstDelay),
    ...(a.dynamics && b.dynamics && { dynamics: mergeDynamics(a.dynamics, b.dynamics) }),
  };
}

/** A rewired population is never shared between threads. */
function mergeDynamics(a: DynamicsRecord, b: DynamicsRecord): DynamicsRecord {
  return { misreadEvents: a.misreadEvents + b.misreadEvents, lostChanges: a.lostChanges + b.lostChanges };
}
