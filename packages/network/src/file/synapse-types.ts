import { parseWith, unknownName } from "@vspin/base";
import { plasticityModel, SHORT_TERM_RULES } from "@vspin/cells";
import { z } from "zod";
import { isOnGrid, msOf, ticksOf } from "../ticks.ts";
import type { Projection, Rewiring } from "../types.ts";
import { LOCAL_SYNAPSES } from "./grids.ts";
import type { Place } from "./place.ts";
import { indexOfName } from "./values.ts";

const STATIC = "StaticSynapse";
const DOPAMINE_RECEPTORS = ["reward", "punishment"] as const;

const MOST_SLOTS = 65535;
const LONGEST_GRID_SIDE = 4096;

const amount = z.number().nonnegative();
const positive = z.number().positive();
const chance = z.number().min(0).max(1);
const side = z.int().min(1).max(LONGEST_GRID_SIDE);

const neuromodulation = z.strictObject({
  tau_c: positive.default(1000),
  tau_d: positive.default(200),
  w_min: amount.default(0),
  w_max: amount.default(1),
});

const changeable = z.strictObject({ weight_min: amount, weight_max: amount });
const changer = z.strictObject({ projection: z.string() });

const structural = z.object({
  partner_selection: z.discriminatedUnion("type", [
    z.strictObject({ type: z.literal("RandomSelection") }),
    z.strictObject({ type: z.literal("LastNeuronSelection"), spike_buffer_size: side.default(64) }),
  ]),
  formation: z.strictObject({
    type: z.literal("DistanceDependentFormation"),
    grid: z.array(side).length(2).default([16, 16]),
    p_form_forward: chance.default(0.16),
    sigma_form_forward: positive.default(2.5),
    p_form_lateral: chance.default(1),
    sigma_form_lateral: positive.default(1),
  }),
  elimination: z.strictObject({
    type: z.literal("RandomByWeightElimination"),
    threshold: amount,
    prob_elim_depressed: chance.default(0.0245),
    prob_elim_potentiated: chance.default(0.000136),
  }),
  f_rew: positive.max(1e8).default(1e4),
  initial_weight: amount.default(0),
  initial_delay: z.union([amount, z.array(amount).length(2)]).default(1),
  s_max: z.int().min(1).max(MOST_SLOTS).default(32),
  with_replacement: z.boolean().default(true),
  seed: z.uint32().optional(),
});

/** What a synapse type makes of a projection. */
type Dynamics = Partial<Pick<Projection, "plasticity" | "control" | "changeable" | "rewiring">>;

/** What a synapse's own fields are read against. */
interface Setting {
  timestepMs: number;
  /** Whether the projection joins a population to itself. */
  lateral: boolean;
  receptor: { name: string | undefined; place: Place };
  /** Of all the network's projections. */
  labels: string[];
}

type Reader = (fields: Record<string, unknown>, place: Place, setting: Setting) => Dynamics;

function fieldless(type: string): Reader {
  return (fields, place) => {
    const [stray] = Object.keys(fields);
    if (stray === undefined) return {};
    throw place.at(stray).error(unknownName(`field of a ${type}`, stray, ["type", "weight", "delay"]));
  };
}

const READERS: Record<string, Reader> = {
  ...Object.fromEntries([STATIC, ...Object.values(LOCAL_SYNAPSES)].map((type) => [type, fieldless(type)])),
  Neuromodulation(fields, place, { receptor }) {
    const { tau_c, tau_d, w_min, w_max } = parseWith(neuromodulation, fields, place.name);
    if (w_min > w_max) throw place.at("w_min").error("must not be above w_max.");
    if (receptor.name === undefined)
      throw receptor.place.error('this is missing. Give "reward" or "punishment".');
    const kind =
      DOPAMINE_RECEPTORS[indexOfName("receptor", receptor.name, DOPAMINE_RECEPTORS, receptor.place)];
    return { control: { kind, modulation: { tauC: tau_c, tauD: tau_d, wMin: w_min, wMax: w_max } } };
  },
  WeightChangeable(fields, place) {
    const { weight_min, weight_max } = parseWith(changeable, fields, place.name);
    if (weight_min >= weight_max) throw place.at("weight_min").error("must be below weight_max.");
    return { changeable: { min: weight_min, max: weight_max } };
  },
  WeightChanger(fields, place, { labels }) {
    const { projection } = parseWith(changer, fields, place.name);
    return {
      control: {
        kind: "change",
        projection: indexOfName("projection", projection, labels, place.at("projection")),
      },
    };
  },
  StructuralMechanismStatic: (fields, place, setting) => ({
    rewiring: rewiringOf(parseWith(structural.strict(), fields, place.name), place, setting),
  }),
  StructuralMechanismSTDP(fields, place, setting) {
    const rest = Object.entries(fields).filter(([name]) => !Object.hasOwn(structural.shape, name));
    return {
      rewiring: rewiringOf(parseWith(structural, fields, place.name), place, setting),
      plasticity: plasticityModel({ ...Object.fromEntries(rest), type: "STDPMechanism" }, place.name),
    };
  },
};

const RULES = ["STDPMechanism", ...Object.keys(SHORT_TERM_RULES)];

/** Checks a file's `synapse` without its weight and delay. */
export function parseSynapseType(
  definition: { type?: string | object },
  place: Place,
  setting: Setting,
): Dynamics & Pick<Projection, "definition"> {
  const { type = STATIC, ...fields } = definition;
  if (typeof type !== "string" || RULES.includes(type))
    return { plasticity: plasticityModel(definition, place.name), definition };
  if (!Object.hasOwn(READERS, type))
    throw place.at("type").error(unknownName("synapse type", type, [...Object.keys(READERS), ...RULES]));
  return { ...READERS[type](fields, place, setting), ...(type !== STATIC && { definition }) };
}

function rewiringOf(
  given: z.output<typeof structural>,
  place: Place,
  { timestepMs, lateral }: Setting,
): Rewiring {
  const { partner_selection: selection, formation, elimination } = given;
  const [shortest, longest = shortest] = [given.initial_delay].flat().map((ms) => {
    const ticks = Math.max(1, Math.floor(ms * (1 / timestepMs)));
    if (!isOnGrid(ms, timestepMs) || ticks !== ticksOf(ms, timestepMs)) {
      place.warn(
        "delay_rounded",
        `An initial_delay of ${ms} ms becomes ${msOf(ticks, timestepMs)} ms: as on a board, it is rounded down to ` +
          `whole steps of ${timestepMs} ms, at least one.`,
      );
    }
    return ticks;
  });
  if (shortest > longest) throw place.at("initial_delay").error("the shorter delay must come first.");
  return {
    attemptsPerSecond: given.f_rew,
    slots: given.s_max,
    recentSpikes: selection.type === "LastNeuronSelection" ? selection.spike_buffer_size : undefined,
    seed: given.seed,
    withReplacement: given.with_replacement,
    initialWeight: given.initial_weight,
    initialDelayTicks: [shortest, longest],
    grid: [formation.grid[0], formation.grid[1]],
    formation: lateral
      ? { peak: formation.p_form_lateral, sigma: formation.sigma_form_lateral }
      : { peak: formation.p_form_forward, sigma: formation.sigma_form_forward },
    elimination: {
      threshold: elimination.threshold,
      depressed: elimination.prob_elim_depressed,
      potentiated: elimination.prob_elim_potentiated,
    },
  };
}
