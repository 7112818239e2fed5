/** Two ways in which toolchain 7's host loses synapses of a list without a word. Both depend on slicing. */
import type { PopulationPlan, ProjectionPlan } from "../types.ts";
import { longestRow } from "./rows.ts";
import type { Survey } from "./survey.ts";

/**
 * To find the longest row it cuts the list into one piece for each source, of the right lengths but without sorting it.
 * Rows that are longer than any it finds are cut short.
 */
export function cutsRows({ network }: Survey, plans: PopulationPlan[], index: number): boolean {
  const projection = network.projections[index];
  const { connector, pre, post } = projection;
  const { neuronsPerCore } = plans[post];
  const cores = Math.ceil(network.populations[post].size / neuronsPerCore);
  if (connector.type !== "FromListConnector" || cores === 1) return false;
  const lengths = new Uint32Array(network.populations[pre].size);
  for (const source of connector.pre) lengths[source]++;
  const [counts, countedFor] = [new Uint32Array(cores), new Int32Array(cores).fill(-1)];
  let [found, at] = [0, 0];
  for (const [piece, length] of lengths.entries()) {
    for (const end = at + length; at < end; at++) {
      const core = Math.floor(connector.post[at] / neuronsPerCore);
      counts[core] = countedFor[core] === piece ? counts[core] + 1 : 1;
      countedFor[core] = piece;
      found = Math.max(found, counts[core]);
    }
  }
  return found < longestRow(network, projection, neuronsPerCore);
}

/** It numbers the rows behind a delay core by the target's neurons per core, where the cores go by the sender's. */
export function misplacesDelayedRows(
  { network }: Survey,
  plans: PopulationPlan[],
  plan: ProjectionPlan,
  index: number,
): boolean {
  const { pre, post } = network.projections[index];
  if (plan.builtOnMachine || plan.delayedRowWords === 0 || plans[pre].delayStages < 2) return false;
  const [sent, held] = [pre, post].map((one) =>
    Math.min(plans[one].neuronsPerCore, network.populations[one].size),
  );
  const isBeyondFirst =
    plan.maxDelayTicks > 2 * plans[pre].stageTicks || network.populations[pre].size > Math.min(sent, held);
  return sent !== held && isBeyondFirst;
}
