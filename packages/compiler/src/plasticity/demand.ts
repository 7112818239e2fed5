import type { ToolchainVersion } from "@vspin/base";
import {
  BOARD_TRACE_BITS,
  expressionsOf,
  type Modulation,
  type PlasticityModel,
  type RuleVariable,
  ruleValues,
  type TimingProgram,
  walk,
} from "@vspin/cells";
import { dopamineTables } from "./single/dopamine.ts";
import { DIALECTS, type Table, tableOf } from "./tables.ts";
import { HISTORY_SPIKES, type PlasticityDemand } from "./types.ts";

/** What a rule takes from a core's DTCM and from each row in SDRAM. */
export function plasticityDemand(
  model: PlasticityModel,
  timestepMs: number,
  toolchain: ToolchainVersion = 7,
  modulation?: Modulation,
): PlasticityDemand {
  const { timing, weight } = model.programs[toolchain];
  const wide = timing.precision > BOARD_TRACE_BITS;
  const halfWords = (variables: RuleVariable[]) =>
    variables.reduce((sum, { kind }) => sum + (kind === "trace" && wide ? 2 : 1), 0);
  // A count, and a tick and the traces for each spike and for one placeholder.
  // Dopamine adds a level to each of those, a word that marks its own, and an eligibility to each synapse.
  const extra = Number(modulation !== undefined);
  const historyBytes =
    4 + 4 * extra + (HISTORY_SPIKES + 1) * (4 + 2 * (halfWords(timing.post.variables) + extra));
  // The board packs all of a synapse's counts into the half word beside its weight.
  const traces = timing.synapse.filter(({ kind }) => kind === "trace");
  const stateHalfWords = halfWords(traces) + Number(traces.length < timing.synapse.length);
  const tables = boardTables(model, timestepMs, toolchain);
  if (modulation) tables.push(...dopamineTables(modulation, timestepMs, BOARD_TRACE_BITS));
  return {
    dtcmBytesPerNeuron: timing.keepsHistory || modulation ? historyBytes : 0,
    dtcmTableBytes: tables.reduce((sum, { entries }) => sum + 4 + 2 * entries, 0),
    rowHeaderWords: 1 + Math.ceil(halfWords(timing.pre.variables) / 2),
    halfWordsPerSynapse: (weight ? 1 : 2) + stateHalfWords + extra,
  };
}

/** The tables that the rule needs in fixed point. The board keeps one per parameter, even if two are equal. */
function boardTables(model: PlasticityModel, timestepMs: number, toolchain: ToolchainVersion): Table[] {
  const { timing } = model.programs[toolchain];
  const values = ruleValues(model.parameters, timing.constants, timestepMs);
  const tables = new Map<string, Table>();
  for (const root of allExpressions(timing)) {
    walk(root, (node) => {
      if (node.kind !== "call") return;
      const table = tableOf(node, values, timing.precision, DIALECTS[toolchain]);
      const size = node.operands[node.name === "decay" ? 1 : 0];
      if (table) tables.set(`${table.key} ${size.kind === "name" && size.name}`, table);
    });
  }
  return [...tables.values()];
}

function allExpressions({ pre, post, deliver }: TimingProgram) {
  const statements = [...pre.update, ...pre.apply, ...post.update, ...post.apply];
  return [...statements.flatMap(expressionsOf), ...(deliver ? [deliver] : [])];
}
