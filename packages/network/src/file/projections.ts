import { parseWith } from "@vspin/base";
import { z } from "zod";
import { isBoundedAtZero, probabilityBelow, statisticsOf } from "../random/statistics.ts";
import { delayTicks, isOnGrid } from "../ticks.ts";
import type { Distribution, Projection } from "../types.ts";
import { isLocal, ownValues } from "../wiring/stencil.ts";
import { parseConnector } from "./connectors.ts";
import { distribution } from "./fields.ts";
import { checkLocalSynapse } from "./grids.ts";
import { linkProjections } from "./link-projections.ts";
import type { Place } from "./place.ts";
import type { FileProjection } from "./schema.ts";
import { labelsOf, type Scope } from "./scope.ts";
import { parseSynapseType } from "./synapse-types.ts";
import { indexOfName, parseScalar, refuseNegative, shortNumber } from "./values.ts";

/** A distribution with a smaller share than this across zero is taken to have one sign. */
const STRAY_SHARE = 0.001;

export function parseProjections(entries: FileProjection[], scope: Scope, place: Place): Projection[] {
  const labels = labelsOf(entries, ({ pre, post }) => `${pre}_to_${post}`, place);
  const projections = entries.map((entry, index) =>
    parseProjection(entry, labels[index], { scope, labels }, place.at(index)),
  );
  linkProjections(projections, scope.populations, place);
  return projections;
}

function parseProjection(
  entry: FileProjection,
  label: string,
  { scope, labels }: { scope: Scope; labels: string[] },
  place: Place,
): Projection {
  const { timestepMs } = scope;
  const pre = scope.find(entry.pre, place.at("pre"));
  const post = scope.findNeurons(entry.post, place.at("post"), "takes no input");
  const { receptors } = post.population.model;
  const receptor = entry.receptor_type ?? receptors[0] ?? "excitatory";
  const { weight, delay = timestepMs, ...rule } = withWeight(entry.synapse ?? {}, place.at("synapse"));
  const [delayPlace, receptorPlace] = [place.at("synapse", "delay"), place.at("receptor_type")];
  const dynamics = parseSynapseType(rule, place.at("synapse"), {
    ...{ timestepMs, labels, lateral: pre.index === post.index },
    receptor: { name: entry.receptor_type, place: receptorPlace },
  });
  const isDopamine = dynamics.control !== undefined && dynamics.control.kind !== "change";
  const projection: Projection = {
    label,
    pre: pre.index,
    post: post.index,
    receptor: isDopamine ? 0 : indexOfName("receptor", receptor, receptors, receptorPlace),
    connector: parseConnector(entry.connector, pre.population, post.population, place.at("connector")),
    weight: parseScalar(weight ?? 0, place.at("synapse", "weight")),
    delay: refuseNegative(parseScalar(delay, delayPlace), delayPlace),
    ...dynamics,
    seed: entry.seed,
  };
  checkLocalSynapse(projection, entry, place);
  if (projection.control) dropDelays(projection, timestepMs, place);
  const { connector } = projection;
  if (connector.type === "FromListConnector" && connector.pre.length === 0) return projection;
  const own = ownValues(connector);
  const mayStartAtZero = dynamics.plasticity ?? dynamics.changeable ?? dynamics.rewiring;
  if (weight === undefined && !own.weights && !mayStartAtZero) {
    place.warn(
      "weight_missing",
      `Projection "${label}" has no weight, so it does nothing. Give synapse.weight.`,
    );
  }
  if (dynamics.control?.kind !== "change" && !isLocal(connector))
    warnOfSigns(label, own.weights ?? projection.weight, receptor, place);
  warnOfRounding(label, own.delays ?? projection.delay, timestepMs, place);
  return projection;
}

type FileSynapse = NonNullable<FileProjection["synapse"]>;

/** sPyNNaker's name for a changer's weight is `weight_change`. */
function withWeight(synapse: FileSynapse, place: Place): FileSynapse {
  const { weight_change: change, ...rest } = synapse;
  if (synapse.type !== "WeightChanger" || change === undefined) return synapse;
  if (rest.weight !== undefined) throw place.at("weight").error("weight_change says the same. Remove one.");
  return {
    ...rest,
    weight: parseWith(z.union([z.number(), distribution]), change, place.at("weight_change").name),
  };
}

function dropDelays(projection: Projection, timestepMs: number, place: Place): void {
  const { connector, delay, label } = projection;
  const isLong = (ms: number) => delayTicks(ms, timestepMs) > 1;
  const listed = ownValues(connector).delays;
  if (listed ? listed.some(isLong) : typeof delay !== "number" || isLong(delay)) {
    place.warn(
      "delay_ignored",
      `Projection "${label}" acts in the tick of its spikes, so its delays have no effect. Leave them out.`,
    );
  }
  projection.delay = timestepMs;
  if (connector.type === "FromListConnector") projection.connector = { ...connector, delays: undefined };
}

function warnOfSigns(
  label: string,
  weight: number | Float64Array | Distribution,
  receptor: string,
  place: Place,
) {
  if (isBoundedAtZero(weight)) return;
  const { low, high } = statisticsOf(weight);
  if (low >= 0) return;
  const isDrawn = typeof weight === "object" && "distribution" in weight;
  const negative = isDrawn && high > 0 ? probabilityBelow(weight, 0) : 1;
  const rule = "The board keeps only a weight's magnitude, and the receptor gives the sign.";
  if (!isDrawn && high > 0) {
    const cure = "To both excite and inhibit, make one projection for each sign.";
    place.warn(
      "weight_sign",
      `Projection "${label}" lists weights of both signs, from ${low} to ${high}. ${rule} ${cure}`,
    );
  } else if (Math.min(negative, 1 - negative) > STRAY_SHARE) {
    const share = `${(100 * negative).toFixed(1)}%`;
    const cure = "Use normal_clipped, or bounds on one side of zero.";
    place.warn(
      "weight_sign",
      `Projection "${label}" draws ${share} of its weights below zero. ${rule} ${cure}`,
    );
  } else if (negative > 0.5 && receptor.startsWith("excitatory")) {
    const cure = 'To inhibit, set receptor_type to "inhibitory".';
    place.warn("weight_sign", `Projection "${label}" has negative weights, yet it excites. ${rule} ${cure}`);
  }
}

function warnOfRounding(
  label: string,
  delay: number | Float64Array | Distribution,
  stepMs: number,
  place: Place,
) {
  if (typeof delay === "object" && "distribution" in delay) return;
  const delays = typeof delay === "number" ? Float64Array.of(delay) : delay;
  const isMoved = (ms: number) => !isOnGrid(ms, stepMs) || ms < stepMs / 2;
  const first = delays.find(isMoved);
  if (first === undefined) return;
  const moved = delays.reduce((count, ms) => count + Number(isMoved(ms)), 0);
  const change = `${first} ms is stored as ${shortNumber(delayTicks(first, stepMs) * stepMs)} ms`;
  const maySeconds = typeof delay !== "number" && first > 0 && delays.every((ms) => ms < stepMs / 2);
  const unit = maySeconds
    ? ' All are under half a step, so they may be seconds: a header can say "delay (s)".'
    : "";
  const what =
    delays.length === 1
      ? `a delay of ${change}`
      : `${moved} of ${delays.length} delays are rounded; ${change}`;
  const cure = `Delays are whole steps of ${stepMs} ms, at least one: use such a delay, or a shorter timestep_ms.`;
  place.warn("delay_rounded", `Projection "${label}": ${what}. ${cure}${unit}`);
}
