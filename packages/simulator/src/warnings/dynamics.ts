import { countOf, quirkOutcome, quoted, type Warning } from "@vspin/base";
import type { BoardRecord, DynamicsRecord } from "@vspin/emulator";
import { type Mapping, WAITING_CHANGES } from "@vspin/mapper";
import type { Projection } from "@vspin/network";

function ofProjection(mapping: Mapping, projection: Projection, record: DynamicsRecord): Warning[] {
  const { misreadEvents, lostChanges, rewiring } = record;
  const about = `Projection ${quoted(projection.label)}`;
  const { size } = mapping.network.populations[projection.post];
  const block = Math.min(size, mapping.toolchain.maxNeuronsPerCore);
  const outcome = quirkOutcome(mapping.toolchain.keepsQuirks);
  const warnings: Warning[] = [];
  if (misreadEvents > 0) {
    warnings.push({
      code: "board_misreads_dopamine",
      message:
        `${about}: ${countOf(misreadEvents, "time")} a post spike is taken for dopamine, or dopamine for a post spike ` +
        "on a board. That happens when either comes within one delay before a pre spike. Shorter delays make it " +
        `rarer. ${outcome}`,
    });
  }
  if (lostChanges > 0) {
    warnings.push({
      code: "weight_changes_lost",
      message:
        `${about} lost ${countOf(lostChanges, "change")} of weight, as on a board, where only ${WAITING_CHANGES} can wait ` +
        "at a neuron. A change waits until its synapse's source fires, so make the sources fire between changes.",
    });
  }
  if (rewiring && rewiring.overwritten > 0) {
    warnings.push({
      code: "board_loses_rewiring",
      message:
        `${about}: a board loses ${countOf(rewiring.overwritten, "formation or elimination", "formations and eliminations")}, ` +
        "although it records them, because the next attempt in the tick changes the same source's row. An f_rew of " +
        `at most one attempt in a step avoids that. ${outcome}`,
    });
  }
  if (rewiring && rewiring.fullRows > 0 && mapping.populations[projection.post].neuronsPerCore < block) {
    warnings.push({
      code: "rewiring_depends_on_slicing",
      message:
        `${about}: ${countOf(rewiring.fullRows, "synapse")} did not form because the source had s_max among ${block} ` +
        "neighbouring targets. A board counts them core by core, so with this slicing it would form more. " +
        "Raise s_max, or put more neurons on a core.",
    });
  }
  return warnings;
}

/** Where the board's limits changed what dopamine, changers or rewiring did. */
export function dynamicsWarnings(mapping: Mapping, record: BoardRecord): Warning[] {
  return record.projections.flatMap(({ dynamics }, index) =>
    dynamics ? ofProjection(mapping, mapping.network.projections[index], dynamics) : [],
  );
}
