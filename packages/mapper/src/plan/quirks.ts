import { listed, quirkOutcome, quoted, type Warning } from "@vspin/base";
import { fixedWave } from "@vspin/cells";
import { delayTicks, flooredDelayTicks, type Projection, type Waveform } from "@vspin/network";
import type { PopulationPlan, ProjectionPlan } from "../types.ts";
import { unheardProjections } from "./dynamics.ts";
import { cutsRows, misplacesDelayedRows } from "./lost-synapses.ts";
import { misreadStateOf } from "./misread-state.ts";
import { miscountingProjections } from "./own-spikes.ts";
import { asToolchainReads, ringShifts } from "./shifts.ts";
import type { Survey } from "./survey.ts";
import { delaysOf } from "./synapses.ts";
import { fullRingDelay, longestIncomingDelay } from "./word.ts";

/** Where the real toolchain would do something surprising with this network: one warning per cause. */
export function quirkWarnings(
  survey: Survey,
  populations: PopulationPlan[],
  plans: ProjectionPlan[],
): Warning[] {
  const { network, toolchain } = survey;
  const ringOf = (projection: number) => 2 ** populations[network.projections[projection].post].delayBits;
  const senderOf = (projection: number) => populations[network.projections[projection].pre];
  const plastic = (projection: number) => learns(survey, projection);
  const outcome = quirkOutcome(toolchain.keepsQuirks);
  const unheard = unheardProjections(survey);
  const misread = asToolchainReads(survey);
  const misreadStateAt = (index: number) =>
    toolchain.version === 7 && misreadStateOf(network.populations[index]);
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
      "board_underestimates_input",
      populationsWhere((index) => toolchain.version === 7 && isUnderestimated(survey, misread, index)),
      (labels) =>
        "The toolchain's weight scale overlooks the rates of Poisson sources and the n of a FixedNumberPostConnector, so " +
        `on a board the ring buffers of ${labels} may saturate. Setting max_expected_summed_weight avoids that. ${outcome}`,
    ),
    ...warning(
      "board_floors_delays",
      projectionsWhere((index) => plans[index].builtOnMachine && flooredOnBoard(survey, index)),
      (labels) =>
        `A board rounds the delays of ${labels} down, by up to one step, as it builds them. A connection list ` +
        `gets the nearest step. ${outcome}`,
    ),
    ...warning(
      "board_loses_synapses",
      projectionsWhere((index) => toolchain.version === 7 && cutsRows(survey, populations, index)),
      (labels) =>
        `The real toolchain would underestimate the longest row of ${labels}, and leave out the synapses beyond it. ` +
        "That depends on slicing, so here all are kept. For a board, sort the list by source.",
    ),
    ...warning(
      "board_loses_synapses",
      projectionsWhere(
        (index) => toolchain.version === 7 && misplacesDelayedRows(survey, populations, plans[index], index),
      ),
      (labels) =>
        `The real toolchain would lose or misplace synapses of ${labels} that pass through delay cores. That depends on ` +
        "slicing, so here all are kept. For a board, give both populations equally many neurons per core, or the target fewer.",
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
      projectionsWhere((index) => muteDelay(survey, index) !== undefined),
      (labels) =>
        `On a board, plastic synapses of ${labels} learn but never deliver if their delay is the longest onto their ` +
        `target and a power of two in steps. Moving such delays by one step avoids that. ${outcome}`,
    ),
    ...warning(
      "board_skips_plastic_delay",
      projectionsWhere(
        (index) =>
          toolchain.colourBits > 0 &&
          plastic(index) &&
          ringOf(index) < fullRingOf(survey, index) &&
          hasDelayOfWholeRings(survey, index, ringOf(index)),
      ),
      (labels) =>
        `On a real board, plastic synapses of ${labels} whose delay is a multiple of the target's ring would learn ` +
        "but never deliver. That depends on slicing, so here they deliver. For a board, move such delays by one step.",
    ),
    ...warning(
      "board_ignores_input",
      projectionsWhere((index) => unheard.has(index)),
      (labels) =>
        `On a board ${labels} would do nothing: a rewired population drops the spikes of every source that is not rewired ` +
        `onto it. Other input than dopamine gets in if its projection is rewired too, with chances of 0. ${outcome}`,
    ),
    ...warning(
      "board_misplaces_grid",
      projectionsWhere((index) => toolchain.version === 7 && isMisplaced(survey, index)),
      (labels) =>
        `A board takes the rows of the grid of ${labels} for twice as long as they are, so synapses form at other ` +
        `distances than were asked for. ${outcome}`,
    ),
    ...warning(
      "board_miscounts_own_spikes",
      populationsWhere((index) => mayMiscount(survey, populations, index)),
      (labels) =>
        `A synapse core of ${labels} learns from a neuron's spike once for each projection of the population onto ` +
        "itself, or never if those are static and give it no target on its own core. Here the population counts as one core. " +
        `Neurons and synapses on the same core avoid that. ${outcome}`,
    ),
    ...warning(
      "board_misreads_state",
      populationsWhere((index) => misreadStateAt(index) === "inputs"),
      (labels) =>
        `A board takes the thresholds of ${labels} for the first tick's input to half of each core's neurons. With one ` +
        `v_thresh and an even number of neurons on each core, that input cancels. ${outcome}`,
    ),
    ...warning(
      "board_misreads_state",
      populationsWhere((index) => misreadStateAt(index) === "first step"),
      (labels) =>
        `On a board the first sub-step of ${labels} is as long as a whole step. A shorter time step in the place of ` +
        `sub-steps avoids that. ${outcome}`,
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
        `A board takes a tick for 1 ms in an ACSource, so the current into ${labels} alternates at another frequency. ` +
        `Multiplying the frequency by ${network.timestepMs} makes up for it. ${outcome}`,
    ),
    ...warning(
      "board_flips_ac_peak",
      populationsWhere(
        (index) =>
          toolchain.version === 7 &&
          network.currentSources.some(
            ({ population, waveform }) => population === index && flipsAtPeak(waveform, network.timestepMs),
          ),
      ),
      (labels) =>
        `Just before its peak a board's sine gives -1, so the ACSource into ${labels} drops to its trough for single ` +
        `ticks. A StepCurrentSource with the same values avoids that. ${outcome}`,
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

function isUnderestimated(survey: Survey, misread: Survey, index: number): boolean {
  const [intended, assumed] = [survey, misread].map((read) => ringShifts(read, index, false));
  return intended.some((shift, receptor) => shift > assumed[receptor] + 1);
}

/** The count is right with one projection whose row is fetched for every neuron. */
function mayMiscount({ network }: Survey, plans: PopulationPlan[], index: number): boolean {
  const loops = miscountingProjections(network, plans, index).map((one) => network.projections[one]);
  const isAlwaysFetched = ({ connector, plasticity, rewiring }: Projection) =>
    plasticity || rewiring || /^(AllToAll|OneToOne)Connector$/.test(connector.type);
  return loops.length > 1 || !loops.every(isAlwaysFetched);
}

function flooredOnBoard({ network, synapses }: Survey, index: number): boolean {
  const { delay } = network.projections[index];
  if (typeof delay !== "number")
    return delay.distribution !== "uniform_int" && synapses[index].maxDelayTicks > 1;
  const ticks = synapses[index].maxDelayTicks;
  return flooredDelayTicks(ticks * network.timestepMs, network.timestepMs) < ticks;
}

/** Only the neurons of a grid's first row are where they should be. */
function isMisplaced({ network: { projections, populations } }: Survey, index: number): boolean {
  const { rewiring, pre, post } = projections[index];
  const size = Math.max(populations[pre].size, populations[post].size);
  return rewiring?.grid.some((side) => side > 1 && size > side) ?? false;
}

/** The core's count of ticks repeats after this many. */
const WAVE_TICKS = 2 ** 17;

function flipsAtPeak(waveform: Waveform, timestepMs: number): boolean {
  if (waveform.type !== "ACSource") return false;
  const { frequency, phase, start, stop } = waveform;
  const [wave, later] = [phase, phase + 10].map((degrees) => fixedWave(frequency, degrees));
  const ticks = Math.min((stop - start) / timestepMs, WAVE_TICKS);
  for (let tick = 0; tick < ticks; tick++) if (wave(tick) === -(2 ** 15) && later(tick) > 0) return true;
  return false;
}

/** Rules that only change what is delivered do not exist on a board. */
function learns({ network }: Survey, projection: number): boolean {
  const { plasticity, changeable } = network.projections[projection];
  return changeable !== undefined || (plasticity?.weightCeiling ?? 0) > 0;
}

function fullRingOf(survey: Survey, projection: number): number {
  return fullRingDelay(longestIncomingDelay(survey, survey.network.projections[projection].post));
}

/** The delay, if a projection has it, at which its synapses would deliver nothing on a board under any slicing. */
export function muteDelay(survey: Survey, index: number): number | undefined {
  if (survey.toolchain.colourBits === 0 || !learns(survey, index)) return undefined;
  const { minDelayTicks, maxDelayTicks, delaysVary } = survey.synapses[index];
  const ticks = fullRingOf(survey, index);
  const mayVary = delaysVary || survey.network.projections[index].rewiring !== undefined;
  return ticks === (mayVary ? maxDelayTicks : minDelayTicks) ? ticks : undefined;
}

/** Such a delay is stored as 0, which the board's plastic loop takes for a spike that came too late. */
function hasDelayOfWholeRings({ network, synapses }: Survey, index: number, ringTicks: number): boolean {
  const delays = delaysOf(network.projections[index]);
  if (delays instanceof Float64Array)
    return delays.some((ms) => delayTicks(ms, network.timestepMs) % ringTicks === 0);
  const { minDelayTicks, maxDelayTicks } = synapses[index];
  return Math.ceil(minDelayTicks / ringTicks) * ringTicks <= maxDelayTicks;
}
