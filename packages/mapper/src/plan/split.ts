import { countOf, FitError, listed, quoted, sum, type Warning } from "@vspin/base";
import type { Projection } from "@vspin/network";
import type { Mapping, PopulationPlan } from "../types.ts";
import { lacksCombinedBinary, lacksSplitBinary } from "./combined.ts";
import { localInputs } from "./local.ts";
import { longestRow } from "./rows.ts";
import { mostSynapseCores, type Survey } from "./survey.ts";

/** What the toolchain takes one core to manage. */
const SYNAPSES_PER_S = { static: 13e6, plastic: 1.4e6 };

export type Split = Pick<PopulationPlan, "synapseCores" | "synapseDemand" | "feeds">;

/**
 * Decides, as sPyNNaker 7.4.1 does, which populations get synapse cores, and which Poisson sources then sit beside
 * them and write their weights to SDRAM. `limits` are the most neurons per core, whatever a population's size.
 */
export function splitCores(
  survey: Survey,
  limits: number[],
  timeScaleFactor: number,
): { splits: Split[]; warnings: Warning[] } {
  const { network, toolchain, hardware } = survey;
  const splits = network.populations.map((): Split => ({}));
  const [ignored, capped]: string[][] = [[], []];
  network.populations.forEach((population, index) => {
    if (population.kind !== "neuron" || population.synapseCores === 0) return;
    const label = quoted(population.label);
    const asked = population.synapseCores;
    if (localInputs(survey, index).length > 0) {
      if (!asked) return;
      throw new FitError(
        `Population ${label} asks for synapse cores, which cannot serve a convolution or a pooled dense ` +
          "projection. Leave synapse_cores out.",
      );
    }
    if (!toolchain.hasSynapseCores) {
      if (asked) ignored.push(label);
      return;
    }
    const most = hardware.mostSynapseCores;
    if (asked && asked > most) {
      throw new FitError(
        `Population ${label} asks for ${countOf(asked, "synapse core")} for each neuron core. They must share ` +
          `its chip, which has room for ${Math.max(0, most)}. Ask for fewer, and use fewer neurons per core.`,
      );
    }
    const forced = lacksCombinedBinary(survey, index);
    // The costly cells' authors ran them on combined cores, and changeable weights have no other binary.
    const isChangeable = survey.incoming[index].some((one) => network.projections[one].changeable);
    const staysCombined = population.model.costly || isChangeable || lacksSplitBinary(population);
    if (!asked && !forced && (network.timestepMs >= 1 || staysCombined)) return;
    const synapseDemand = asked ? undefined : demandOf(survey, index, limits[index], timeScaleFactor);
    const wanted = asked ?? Math.max(Number(forced), Math.ceil((synapseDemand ?? 0) / timeScaleFactor));
    const synapseCores = Math.min(wanted, most);
    if (synapseCores < 1) return;
    if (wanted > most) capped.push(`${label} (${wanted})`);
    splits[index] = asked ? { synapseCores } : { synapseCores, synapseDemand };
    if (synapseCores + poissonInputs(survey, index).length > most) return;
    for (const { pre } of directInputs(survey, index)) splits[pre] = { feeds: index };
  });
  return { splits, warnings: warningsOf(survey, ignored, capped) };
}

/** The projections whose sources would write to a population's SDRAM, and send no packets, if it had one synapse core. */
export function feedersOfLoneCore(survey: Survey, index: number): Projection[] {
  return poissonInputs(survey, index).length < survey.hardware.mostSynapseCores
    ? directInputs(survey, index)
    : [];
}

/** How many synapse cores a population would have at another time scale; undefined where that does not change them. */
export function synapseCoresAt(
  { populations, machine }: Mapping,
  index: number,
  timeScaleFactor: number,
): number | undefined {
  const { synapseDemand } = populations[index];
  if (synapseDemand === undefined) return undefined;
  return Math.min(mostSynapseCores(machine), Math.max(1, Math.ceil(synapseDemand / timeScaleFactor)));
}

/** In cores at time scale 1. The toolchain takes every row to be the longest, and every sender to have one rate. */
function demandOf(survey: Survey, index: number, limit: number, timeScaleFactor: number): number {
  const { network, incoming, hardware } = survey;
  const projections = incoming[index].map((projection) => network.projections[projection]);
  const learns = projections.some(({ plasticity }) => plasticity);
  const coresFor = (some: Projection[]) =>
    sum(
      some.map((projection) => {
        const { size } = network.populations[projection.pre];
        return Math.ceil(longestRow(network, projection, limit) * network.settings.spikesPerSecond * size);
      }),
    ) / SYNAPSES_PER_S[learns ? "plastic" : "static"];
  const direct = directInputs(survey, index);
  const sent = coresFor(projections.filter((projection) => !direct.includes(projection)));
  const cores = Math.ceil(sent / timeScaleFactor) + poissonInputs(survey, index).length;
  return cores < hardware.mostSynapseCores ? sent : sent + coresFor(direct);
}

/** The toolchain sets a core aside for each Poisson population that projects here once, whether it needs one or not. */
function poissonInputs({ network, incoming }: Survey, index: number): Projection[] {
  const all = incoming[index].map((projection) => network.projections[projection]);
  return all.filter(
    ({ pre }) =>
      network.populations[pre].kind === "poisson" && all.filter((other) => other.pre === pre).length === 1,
  );
}

/** Those that give each neuron a source of its own, with the shortest delay and no other target. */
function directInputs(survey: Survey, index: number): Projection[] {
  const { network, outgoing, tiles } = survey;
  const layoutOf = (end: number) => tiles[end] && `${tiles[end]} ${network.populations[end].shape}`;
  return poissonInputs(survey, index).filter(({ pre, connector, definition, delay }) => {
    const { size, placement } = network.populations[pre];
    return (
      outgoing[pre].length === 1 &&
      size === network.populations[index].size &&
      connector.type === "OneToOneConnector" &&
      delay === network.timestepMs &&
      definition === undefined &&
      layoutOf(pre) === layoutOf(index) &&
      !placement
    );
  });
}

function warningsOf({ toolchain, hardware }: Survey, ignored: string[], capped: string[]): Warning[] {
  const warnings: Warning[] = [];
  if (ignored.length > 0) {
    const message =
      `Toolchain ${toolchain.version} has no synapse cores, so neurons and synapses share a core in ` +
      `${listed(ignored)}. Use --toolchain 7 to separate them.`;
    warnings.push({ code: "synapse_cores_ignored", message });
  }
  if (capped.length > 0) {
    const message =
      `A chip has room for ${countOf(hardware.mostSynapseCores, "synapse core")} beside a neuron core, and the ` +
      `toolchain would want more for ${listed(capped)}. Use a larger time scale, or fewer neurons per core.`;
    warnings.push({ code: "synapse_cores_capped", message });
  }
  return warnings;
}
