import { nearestName, unknownName } from "@vspin/base";
import { plasticityModel } from "@vspin/cells";
import { isBoundedAtZero, probabilityBelow, statisticsOf } from "../random/statistics.ts";
import { delayTicks, isOnGrid } from "../ticks.ts";
import type { Distribution, Projection } from "../types.ts";
import { parseConnector } from "./connectors.ts";
import type { Place } from "./place.ts";
import type { FileProjection } from "./schema.ts";
import { labelsOf, type Scope } from "./scope.ts";
import { indexOfName, parseScalar, refuseNegative, shortNumber } from "./values.ts";

const STATIC = "StaticSynapse";
/** A distribution with a smaller share than this across zero is taken to have one sign. */
const STRAY_SHARE = 0.001;

export function parseProjections(entries: FileProjection[], scope: Scope, place: Place): Projection[] {
  const labels = labelsOf(entries, ({ pre, post }) => `${pre}_to_${post}`, place);
  return entries.map((entry, index) => parseProjection(entry, labels[index], scope, place.at(index)));
}

function parseProjection(entry: FileProjection, label: string, scope: Scope, place: Place): Projection {
  const pre = scope.find(entry.pre, place.at("pre"));
  const post = scope.findNeurons(entry.post, place.at("post"), "takes no input");
  const { receptors } = post.population.model;
  const receptor = entry.receptor_type ?? receptors[0] ?? "excitatory";
  const { weight = 0, delay = scope.timestepMs, ...rule } = entry.synapse ?? {};
  const delayPlace = place.at("synapse", "delay");
  const projection: Projection = {
    label,
    pre: pre.index,
    post: post.index,
    receptor: indexOfName("receptor", receptor, receptors, place.at("receptor_type")),
    connector: parseConnector(entry.connector, pre.population, post.population, place.at("connector")),
    weight: parseScalar(weight, place.at("synapse", "weight")),
    delay: refuseNegative(parseScalar(delay, delayPlace), delayPlace),
    ...plasticityOf(rule, place.at("synapse")),
    seed: entry.seed,
  };
  const list = projection.connector.type === "FromListConnector" ? projection.connector : undefined;
  if (list?.pre.length === 0) return projection;
  if (entry.synapse?.weight === undefined && !list?.weights && !projection.plasticity) {
    place.warn(
      "weight_missing",
      `Projection "${label}" has no weight, so it does nothing. Give synapse.weight.`,
    );
  }
  warnOfSigns(label, list?.weights ?? projection.weight, receptor, place);
  warnOfRounding(label, list?.delays ?? projection.delay, scope.timestepMs, place);
  return projection;
}

function plasticityOf(
  rule: { type?: string | object },
  place: Place,
): Pick<Projection, "plasticity" | "definition"> {
  const { type = STATIC, ...fields } = rule;
  if (
    typeof type === "string" &&
    type !== STATIC &&
    nearestName(type, [STATIC]) &&
    Object.keys(fields).length === 0
  ) {
    throw place.at("type").error(unknownName("synapse type", type, [STATIC]));
  }
  if (type !== STATIC) return { plasticity: plasticityModel(rule, place.name), definition: rule };
  const [stray] = Object.keys(fields);
  if (stray === undefined) return {};
  throw place.at(stray).error(unknownName(`field of a ${STATIC}`, stray, ["type", "weight", "delay"]));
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
