import { quoted, sum, type Warning } from "@vspin/base";
import {
  isLocal,
  type LocalConnector,
  type Network,
  type NeuronPopulation,
  type Projection,
  pooledShape,
} from "@vspin/network";
import type { PopulationPlan } from "../types.ts";
import type { Survey } from "./survey.ts";

/** Without rows, a neuron's index need not fit a synaptic word. */
export const MOST_LOCAL_NEURONS_PER_CORE = 2048;

/** What describes a connector and its source to a core, as in sPyNNaker 7.4.1. */
const DESCRIPTION_BYTES = { ConvolutionConnector: 76, PoolDenseConnector: 112 };

/** The types of the connectors onto a population, with `rows` for any that is not local. */
function inputKinds({ network, incoming }: Survey, index: number): (LocalConnector["type"] | "rows")[] {
  const connectors = incoming[index].map((one) => network.projections[one].connector);
  return [...new Set(connectors.map((connector) => (isLocal(connector) ? connector.type : "rows")))];
}

export function localInputs({ network, incoming }: Survey, index: number): Projection[] {
  return incoming[index].map((one) => network.projections[one]).filter(({ connector }) => isLocal(connector));
}

export function soleLocalInput(survey: Survey, index: number): Pick<PopulationPlan, "localInput"> {
  const [kind = "rows", ...others] = inputKinds(survey, index);
  return kind === "rows" || others.length > 0 ? {} : { localInput: kind };
}

/** What a core of `neurons` keeps in DTCM, and has a copy of in SDRAM. */
export function localBytes(survey: Survey, index: number, neurons: number): number {
  const { size } = survey.network.populations[index];
  return sum(
    localInputs(survey, index).map(({ connector }) => {
      const { type, weights } = connector as LocalConnector;
      const held = type === "ConvolutionConnector" ? weights.length : (weights.length / size) * neurons;
      return DESCRIPTION_BYTES[type] + 2 * held;
    }),
  );
}

/** Where a board would refuse what lies on a grid, or do something else with it. */
export function localWarnings(survey: Survey, plans: PopulationPlan[]): Warning[] {
  const { network, synapses } = survey;
  const own = network.projections.flatMap((projection, index) => {
    const { label, connector, post } = projection;
    if (connector.type === "OneToOneConnector" && synapses[index].builtOnMachine)
      return tileNote(network, projection);
    if (!isLocal(connector)) return [];
    const [delay, ring] = [synapses[index].maxDelayTicks, 2 ** plans[post].delayBits];
    const late = {
      code: "board_misplaces_local_delay",
      message:
        `On a real board the spikes of ${quoted(label)} would come late or never, since its delay is a multiple of ` +
        `the target's ring of ${ring} ticks; here they are on time. For a board, move the delay by one step.`,
    };
    return [
      ...shapeWarnings(network, projection, connector),
      ...(delay > ring && delay % ring === 0 ? [late] : []),
    ];
  });
  return [...own, ...plans.flatMap((_, index) => binaryWarning(survey, index))];
}

function tileNote({ populations }: Network, { label, pre, post }: Projection): Warning[] {
  const [from, to] = [populations[pre].tile, populations[post].tile];
  if (!from || !to || from.join() === to.join()) return [];
  const message =
    `The ends of ${quoted(label)} have unlike tiles, so the real toolchain would build it on the host, which can ` +
    "round a weight or a delay the other way; here tiles change nothing. For a board's bits, give both the same tile.";
  return [{ code: "board_builds_on_host", message, note: true }];
}

function shapeWarnings(
  { populations }: Network,
  { label, pre }: Projection,
  connector: LocalConnector,
): Warning[] {
  const name = quoted(label);
  if (connector.type === "PoolDenseConnector") {
    const shape = populations[pre].shape as number[];
    if (
      pooledShape(shape, connector).every((pools, axis) => pools * connector.poolStride[axis] === shape[axis])
    )
      return [];
    const message =
      `Some sources of ${name} fill no whole pool. Here they reach nothing; a real board would give them other ` +
      `sources' weights, or whatever lies beyond them. Choose pools that divide ${shape.join(" by ")}.`;
    return [{ code: "board_overreads_weights", message }];
  }
  const warnings: Warning[] = [];
  if (connector.kernelShape.some((side) => side % 2 === 0)) {
    const message =
      `The kernel of ${name} has an even side. A real board would read a row and a column beyond it, and add ` +
      "whatever lies there; here it is applied as it is. For a board, pad it with zeros to odd sides.";
    warnings.push({ code: "board_overreads_weights", message });
  }
  if (connector.strides.some((stride) => stride > 1)) {
    const message =
      `As on a board, the strides of ${name} pool its sources and drop those at the first edges, and its kernel ` +
      "then covers neighbouring targets. That is not a strided convolution: for one, use a KernelConnector.";
    warnings.push({ code: "strides_pool", message });
  }
  return warnings;
}

function binaryWarning(survey: Survey, index: number): Warning[] {
  const { network, toolchain } = survey;
  if (localInputs(survey, index).length === 0) return [];
  const { label, cellType, model } = network.populations[index] as NeuronPopulation;
  const kinds = inputKinds(survey, index);
  if (toolchain.version === 7 && model.builtIn === "IF_curr_exp" && kinds.length === 1) return [];
  const message =
    `Toolchain ${toolchain.version} has no binary for ${cellType} with ${kinds.join(" and ")}, so a board would ` +
    `refuse ${quoted(label)}; here it runs. Toolchain 7 has IF_curr_exp with either of those connectors alone.`;
  return [{ code: "no_binary", message }];
}
