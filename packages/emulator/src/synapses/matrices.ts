import { isDynamic, isLocal } from "@vspin/network";
import type { BoardJob } from "../context.ts";
import type { IncomingProjection } from "./blocks.ts";
import { DynamicMatrix } from "./dynamic/dynamic-matrix.ts";
import { ListMatrix } from "./list-matrix.ts";
import { LocalMatrix } from "./local-matrix.ts";
import type { SynapticMatrix } from "./matrix.ts";
import type { RowParts } from "./rows.ts";
import { StaticMatrix } from "./static-matrix.ts";

/** Spikes go to the matrices in this order. It decides which add saturates an entry, so a new matrix goes last. */
export const MATRICES = {
  static: StaticMatrix,
  list: ListMatrix,
  dynamic: DynamicMatrix,
  local: LocalMatrix,
} satisfies Record<string, new (parts: RowParts, projections: IncomingProjection[]) => SynapticMatrix>;

/** The matrix that holds the projection of this index. */
export function matrixOf(
  index: number,
  { mapping, exactWeights }: Pick<BoardJob, "mapping" | "exactWeights">,
): keyof typeof MATRICES {
  const projection = mapping.network.projections[index];
  if (isLocal(projection.connector)) return "local";
  if (isDynamic(projection)) return "dynamic";
  return projection.plasticity || exactWeights || mapping.projections[index].unheard ? "list" : "static";
}
