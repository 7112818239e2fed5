import { formatCount, quoted, significant, sum, type Warning } from "@vspin/base";
import { DOPAMINE_STEPS } from "@vspin/compiler";
import type { BoardRecord, ProjectionRecord } from "@vspin/emulator";
import type { Mapping } from "@vspin/mapper";
import { isLocal, type NeuronPopulation, type Projection, receptorsOf } from "@vspin/network";

const RING_ENTRY_MAX = 2 ** 16 - 1;

const SATURATION_COUNTERS = [
  { counter: "Times_synaptic_weights_have_saturated", code: "ring_buffer_saturated", kind: "static" },
  {
    counter: "Times_plastic_synaptic_weights_have_saturated",
    code: "plastic_ring_buffer_saturated",
    kind: "plastic",
  },
];

/** Saturation that cuts a smaller share than this of a population's synaptic events is only noted. */
const RARE_SHARE = 1e-3;

const short = (value: number) => significant(value, 6);

/** The weight that one stored unit stands for on a receptor. */
function weightStep({ network, populations }: Mapping, population: number, receptor: number): number {
  const { model } = network.populations[population] as NeuronPopulation;
  return 2 ** (populations[population].ringShifts[receptor] - 15) / model.weightGain;
}

function weightWarning(mapping: Mapping, projection: Projection, record: ProjectionRecord): Warning[] {
  const { zeroedWeights, movedWeights, worstWeight, synapses } = record;
  if (worstWeight === null || zeroedWeights + movedWeights === 0) return [];
  const { label, model } = mapping.network.populations[projection.post] as NeuronPopulation;
  const receptor = receptorsOf(projection).at(worstWeight.requested < 0 ? -1 : 0) as number;
  const step = weightStep(mapping, projection.post, receptor);
  const changes = [
    zeroedWeights > 0 && `${zeroedWeights} became 0`,
    movedWeights > 0 && `${movedWeights} moved by over 5%`,
  ];
  const moves =
    `Of the ${synapses} weights of ${quoted(projection.label)}, ${changes.filter(Boolean).join(" and ")}: ` +
    `${short(worstWeight.requested)} is stored as ${short(worstWeight.stored)}.`;
  const code = zeroedWeights > 0 ? "weights_became_zero" : "weights_rounded";
  if (projection.control && projection.control.kind !== "change")
    return [
      {
        code,
        message: `${moves} Dopamine comes in steps of 1/${DOPAMINE_STEPS}: scale A_plus and A_minus instead.`,
      },
    ];
  const largest = isLocal(projection.connector) ? RING_ENTRY_MAX >> 1 : RING_ENTRY_MAX;
  const cure = Math.abs(worstWeight.requested) > step * largest ? "raise" : "lower";
  const finest = mapping.populations[projection.post].ringShifts[receptor] === 0 && cure === "lower";
  const advice = finest
    ? "That is the finest scale: use fewer, larger weights."
    : `To change the scale, ${cure} its max_expected_summed_weight for ${quoted(model.receptors[receptor])}.`;
  return [{ code, message: `${moves} ${quoted(label)} stores them in steps of ${short(step)}. ${advice}` }];
}

/**
 * Fixed and listed delays are warned of when the network is read. Drawn ones never lie on the grid, so those
 * that only move to the nearest step share one warning.
 */
function drawnDelayWarnings({ network, projections, toolchain }: Mapping, record: BoardRecord): Warning[] {
  const drawn = network.projections.flatMap(({ label, delay }, index) => {
    const { worstDelay: worst, clampedDelays } = record.projections[index];
    if (worst === null || typeof delay === "number") return [];
    const isFloored = toolchain.keepsQuirks && projections[index].builtOnMachine;
    const steps = (worst.stored - worst.requested) / network.timestepMs;
    const isFar = clampedDelays > 0 || (isFloored ? steps : Math.abs(steps)) > 0.500001;
    return {
      label: quoted(label),
      isFar,
      change: `${short(worst.requested)} ms is stored as ${short(worst.stored)} ms`,
    };
  });
  const clamped = drawn
    .filter(({ isFar }) => isFar)
    .map(({ label, change }) => ({
      code: "random_delays_clamped",
      message: `${label} drew delays outside the range that it can hold: ${change}. Give the distribution bounds, of one step or more.`,
    }));
  const [first, ...others] = drawn.filter(({ isFar }) => !isFar);
  if (first === undefined) return clamped;
  const named = others.length > 0 ? `${first.label} and ${others.length} more` : first.label;
  const message = `The random delays of ${named} are rounded to the ${network.timestepMs} ms step: ${first.change}.`;
  return [...clamped, { code: "random_delays_rounded", message, note: true }];
}

function saturationWarnings(mapping: Mapping, record: BoardRecord): Warning[] {
  return SATURATION_COUNTERS.flatMap(({ counter, code, kind }) => {
    const counts = new Map<number, number>();
    for (const [index, { population }] of mapping.cores.entries()) {
      const clamps = record.cores[index].provenance[counter] ?? 0;
      if (clamps > 0) counts.set(population, (counts.get(population) ?? 0) + clamps);
    }
    return [...counts].map(([population, clamps]) => {
      const { label, model } = mapping.network.populations[population] as NeuronPopulation;
      const used = new Set(
        mapping.network.projections.filter(({ post }) => post === population).flatMap(receptorsOf),
      );
      const limits = [...used].map(
        (receptor) =>
          `${short(weightStep(mapping, population, receptor) * RING_ENTRY_MAX)} (${model.receptors[receptor]})`,
      );
      const events = sum(
        mapping.cores.map((core, index) =>
          core.population === population ? record.cores[index].synapticEvents : 0,
        ),
      );
      const what = `The ring buffers of ${quoted(label)} saturated ${clamps === 1 ? "once" : `${clamps} times`}`;
      if (clamps < RARE_SHARE * events)
        return { code, message: `${what} in ${formatCount(events)} synaptic events.`, note: true };
      return {
        code,
        message:
          `${what} on ${kind} input, and the excess was lost: ` +
          `one tick holds at most ${limits.join(", ")}. Raise its max_expected_summed_weight, or the ` +
          "spikes_per_second or ring_buffer_sigma setting.",
      };
    });
  });
}

/** What the board's 16-bit weights, whole-tick delays and ring buffers did to the values asked for. */
export function quantisationWarnings(mapping: Mapping, record: BoardRecord): Warning[] {
  const weights = mapping.network.projections.flatMap((projection, index) =>
    weightWarning(mapping, projection, record.projections[index]),
  );
  return [...weights, ...drawnDelayWarnings(mapping, record), ...saturationWarnings(mapping, record)];
}

export function overflowWarnings(
  { network }: Mapping,
  { overflow }: BoardRecord,
  arithmetic: string,
): Warning[] {
  if (overflow === null) return [];
  const { population, neuron, tick, expression, equation, value } = overflow;
  const { label } = network.populations[population];
  return [
    {
      code: "overflow",
      message:
        `In neuron ${neuron} of ${quoted(label)} at tick ${tick}, \`${expression}\` of \`${equation}\` came to ` +
        `${short(value)}, which ${arithmetic} cannot hold. Rescale or reorder it; --trace ${label}:${neuron} shows the values before it.`,
    },
  ];
}
