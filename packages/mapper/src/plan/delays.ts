import { isDynamic } from "@vspin/network";
import type { PopulationPlan } from "../types.ts";
import type { Survey } from "./survey.ts";

export type DelayStages = Pick<PopulationPlan, "delayStages" | "stageTicks">;

/** The projections of a population whose delays their target's ring cannot hold. */
export function delayedProjections(survey: Survey, sender: number, ringTicks: number[]): number[] {
  const { outgoing, synapses, network } = survey;
  return outgoing[sender].filter((i) => {
    const projection = network.projections[i];
    return synapses[i].maxDelayTicks > ringTicks[projection.post] && !isDynamic(projection);
  });
}

/** One set of delay cores serves all targets, so a stage is as long as the shortest ring that needs one. */
export function delayStages(survey: Survey, sender: number, ringTicks: number[]): DelayStages {
  let stageTicks = Infinity;
  let longest = 0;
  for (const index of delayedProjections(survey, sender, ringTicks)) {
    stageTicks = Math.min(stageTicks, ringTicks[survey.network.projections[index].post]);
    longest = Math.max(longest, survey.synapses[index].maxDelayTicks);
  }
  if (longest === 0) return { delayStages: 0, stageTicks: 0 };
  return { delayStages: Math.floor((longest - 1) / stageTicks), stageTicks };
}
