import { listed, quoted, roundHalfEven, type Warning } from "@vspin/base";
import { delayTicks } from "@vspin/network";
import type { PopulationPlan, ProjectionPlan } from "../types.ts";
import { ringShifts } from "./shifts.ts";
import type { Survey } from "./survey.ts";
import { delaysOf } from "./synapses.ts";

/** Where the real toolchain would do something surprising with this network: one warning per cause. */
export function quirkWarnings(
  survey: Survey,
  populations: PopulationPlan[],
  plans: ProjectionPlan[],
): Warning[] {
  const { network, toolchain } = survey;
  const ringOf = (projection: number) => 2 ** populations[network.projections[projection].post].delayBits;
  const senderOf = (projection: number) => populations[network.projections[projection].pre];
  // Rules that only change what is delivered do not exist on a board.
  const plastic = (projection: number) =>
    (network.projections[projection].plasticity?.weightCeiling ?? 0) > 0;
  const projectionsWhere = (test: (index: number) => boolean) =>
    network.projections
      .filter((_, i) => plans[i].expectedSynapses > 0 && test(i))
      .map(({ label }) => quoted(label));
  const populationsWhere = (test: (index: number) => boolean) =>
    network.populations.filter((_, index) => test(index)).map(({ label }) => quoted(label));

  return [
    ...warning(
      "ring_buffer_headroom",
      populationsWhere((index) => lacksHeadroom(survey, index, populations[index])),
      (labels) =>
        `Toolchain ${toolchain.version} leaves little room for summed conductances, so the ring buffers of ${labels} ` +
        "may saturate, here as on a board. If they do, set max_expected_summed_weight.",
    ),
    ...warning(
      "board_floors_delays",
      projectionsWhere((index) => plans[index].builtOnMachine && flooredOnBoard(survey, index)),
      (labels) =>
        `A real board would round the delays of ${labels} down, by up to one step, as it builds them; here they ` +
        "go to the nearest step. A connection list gets the nearest step on both.",
    ),
    ...warning(
      "ring_sizes_differ",
      projectionsWhere(
        (index) => plans[index].delayedRowWords > 0 && ringOf(index) !== senderOf(index).stageTicks,
      ),
      (labels) =>
        `The real toolchain would refuse ${labels}: targets that share delay cores must have rings of one size. ` +
        "Here the shortest ring sets the stage. For a board, give those targets equally many neurons per core.",
    ),
    ...warning(
      "board_skips_plastic_delay",
      projectionsWhere(
        (index) =>
          toolchain.colourBits > 0 && plastic(index) && hasDelayOfWholeRings(survey, index, ringOf(index)),
      ),
      (labels) =>
        `On a real board, plastic synapses of ${labels} whose delay is a multiple of the target's ring would learn ` +
        "but never deliver; here they deliver. For a board, move such delays by one step.",
    ),
    ...warning(
      "board_misreads_ac_frequency",
      populationsWhere(
        (index) =>
          network.timestepMs !== 1 &&
          network.currentSources.some(
            ({ population, waveform }) => population === index && waveform.type === "ACSource",
          ),
      ),
      (labels) =>
        `A real board takes a tick for 1 ms in an ACSource, so the current into ${labels} would alternate at another ` +
        `frequency; here it has the one asked for. For a board, multiply the frequency by ${network.timestepMs}.`,
    ),
    ...warning(
      "board_shortens_plastic_delay",
      projectionsWhere((index) => plastic(index) && plans[index].delayedRowWords > 0),
      (labels) =>
        `On a real board, the learning rule of ${labels} would ignore the part of a delay spent in a delay core; ` +
        "here the whole delay counts. For a board, shorten the delays or use fewer neurons per core.",
    ),
  ];
}

function warning(code: string, labels: string[], message: (labels: string) => string): Warning[] {
  return labels.length === 0 ? [] : [{ code, message: message(listed(labels)) }];
}

/** A slot holds twice `2^shift`, so one bit less than the intended shift does no harm. */
function lacksHeadroom(survey: Survey, index: number, plan: PopulationPlan): boolean {
  const population = survey.network.populations[index];
  if (
    survey.toolchain.totalIncludesGain ||
    population.kind !== "neuron" ||
    population.model.weightGain === 1
  ) {
    return false;
  }
  return ringShifts(survey, index, true).some(
    (intended, receptor) => intended > plan.ringShifts[receptor] + 1,
  );
}

/** The machine multiplies the delay by steps per ms in s16.15, and floors the product. */
function flooredOnBoard({ network, synapses }: Survey, index: number): boolean {
  const { delay } = network.projections[index];
  if (typeof delay !== "number")
    return delay.distribution !== "uniform_int" && synapses[index].maxDelayTicks > 1;
  const ticks = synapses[index].maxDelayTicks;
  const raw = (value: number) => roundHalfEven(value * 2 ** 15);
  return (
    Math.max(1, Math.floor((raw(ticks * network.timestepMs) * raw(1 / network.timestepMs)) / 2 ** 30)) < ticks
  );
}

/** Such a delay is stored as 0, which the board's plastic loop takes for a spike that came too late. */
function hasDelayOfWholeRings({ network, synapses }: Survey, index: number, ringTicks: number): boolean {
  const delays = delaysOf(network.projections[index]);
  if (delays instanceof Float64Array)
    return delays.some((ms) => delayTicks(ms, network.timestepMs) % ringTicks === 0);
  const { minDelayTicks, maxDelayTicks } = synapses[index];
  return Math.ceil(minDelayTicks / ringTicks) * ringTicks <= maxDelayTicks;
}
