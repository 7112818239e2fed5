import { isDeepStrictEqual } from "node:util";
import { quoted } from "@vspin/base";
import type { Modulation } from "@vspin/cells";
import type { Population, Projection, Rewiring } from "../types.ts";
import type { Place } from "./place.ts";

/** What all rewired projections onto one population share, by its name in a file. */
const SHARED_REWIRING: Record<string, keyof Rewiring> = {
  f_rew: "attemptsPerSecond",
  s_max: "slots",
  partner_selection: "recentSpikes",
};

/** Checks projections that act on one another, and completes them. `place` is that of their list. */
export function linkProjections(projections: Projection[], populations: Population[], place: Place): void {
  modulate(projections, place);
  const rewired = new Map<number, Projection>();
  for (const [index, projection] of projections.entries()) {
    const { control, rewiring, post } = projection;
    if (control?.kind === "change")
      linkChanger(projection, projections[control.projection], populations, place.at(index));
    if (!rewiring) continue;
    const first = rewired.get(post) ?? projection;
    rewired.set(post, first);
    for (const [field, name] of Object.entries(SHARED_REWIRING)) {
      if (rewiring[name] === first.rewiring?.[name]) continue;
      throw place
        .at(index, "synapse", field)
        .error(
          `differs from that of ${quoted(first.label)}, which rewires the same population. Give both the same.`,
        );
    }
  }
}

/** Dopamine acts on every projection onto its target that learns. */
function modulate(projections: Projection[], place: Place): void {
  const onto = new Map<number, { label: string; modulation: Modulation }>();
  for (const [index, { control, post, label }] of projections.entries()) {
    if (!control || control.kind === "change") continue;
    const first = onto.get(post) ?? { label, modulation: control.modulation };
    onto.set(post, first);
    if (isDeepStrictEqual(first.modulation, control.modulation)) continue;
    throw place
      .at(index, "synapse")
      .error(
        `${quoted(first.label)} modulates the same population. Give both the same tau_c, tau_d, w_min and w_max.`,
      );
  }
  const reached = new Set<number>();
  for (const projection of projections) {
    const modulation = onto.get(projection.post)?.modulation;
    if (!modulation || !projection.plasticity?.programs[7].weight) continue;
    projection.modulation = modulation;
    reached.add(projection.post);
  }
  for (const [post, { label }] of onto) {
    if (reached.has(post)) continue;
    place.warn(
      "nothing_to_modulate",
      `Projection ${quoted(label)} does nothing, and sPyNNaker would refuse it: dopamine acts on STDP, and no ` +
        "projection onto its target learns. Add one with an STDPMechanism.",
    );
  }
}

function linkChanger(
  changer: Projection,
  changed: Projection,
  populations: Population[],
  place: Place,
): void {
  const name = quoted(changed.label);
  if (!changed.changeable)
    throw place
      .at("synapse", "projection")
      .error(`${name} cannot be changed. Make its synapse a WeightChangeable.`);
  if (changer.post !== changed.post)
    throw place
      .at("post")
      .error(`must be the target of ${name}, ${quoted(populations[changed.post].label)}.`);
  const { size } = populations[changed.pre];
  if (populations[changer.pre].size !== size)
    throw place.at("pre").error(`needs one neuron for each of the ${size} sources of ${name}.`);
  if (changer.receptor !== changed.receptor)
    throw place.at("receptor_type").error(`must be that of ${name}.`);
}
