import { CORE_KINDS, type CoreOrder } from "@vspin/mapper";
import { createWiring, type Wiring } from "@vspin/network";
import type { Fabric } from "../chip/fabric.ts";
import type { ThreadContext } from "../context.ts";
import { Draft } from "./draft.ts";
import { Quantiser } from "./quantiser.ts";
import { ringShape } from "./ring.ts";

/** One projection, ready to be turned into words. */
export interface IncomingProjection {
  projection: number;
  wiring: Wiring;
  draft: Draft;
  quantiser: Quantiser;
  /** By whole delay in ticks: the stage, its key of source neuron 0, and the word's type and delay fields. */
  stages: Int32Array;
  firstKey: Int32Array;
  fields: Int32Array;
}

/** The synapses of one projection on one core. */
export interface Block {
  incoming: IncomingProjection;
  localCore: number;
  first: number;
  last: number;
  /** By route: how many copies of its packets the tables bring to this core. Normally 0 or 1. */
  copies: Uint8Array;
}

/** Makes a wiring take and give positions. */
function byPosition(wiring: Wiring, from: CoreOrder | undefined, to: CoreOrder | undefined): Wiring {
  if (!from && !to) return wiring;
  const { draw, drawSources } = wiring;
  const placed = (count: number): number => {
    const { sources } = wiring;
    if (from) for (let index = 0; index < count; index++) sources[index] = from.positionOf[sources[index]];
    return count;
  };
  wiring.draw = (target, withWeights) => placed(draw(to?.neuronAt[target] ?? target, withWeights));
  wiring.drawSources = (target) => placed(drawSources(to?.neuronAt[target] ?? target));
  return wiring;
}

function incomingOf(
  context: ThreadContext,
  fabric: Fabric,
  draft: Draft,
  projection: number,
): IncomingProjection {
  const { mapping } = context;
  const { pre, post, receptor } = mapping.network.projections[projection];
  const { stageTicks } = mapping.populations[pre];
  const shape = ringShape(mapping.populations[post]);
  const firstKey = new Int32Array(mapping.projections[projection].maxDelayTicks + 1);
  const [stages, fields] = [firstKey.slice(), firstKey.slice()];
  for (let delay = 1; delay < firstKey.length; delay++) {
    const stage = delay <= shape.slots ? 0 : Math.floor((delay - 1) / stageTicks);
    const rest = (delay - stage * stageTicks) % shape.slots;
    stages[delay] = stage;
    firstKey[delay] = fabric.firstKey(pre, stage);
    fields[delay] = (rest << shape.slotShift) | (receptor << shape.neuronBits);
  }
  return {
    projection,
    wiring: byPosition(
      createWiring(mapping.network, projection, context.seed),
      context.orders[pre],
      context.orders[post],
    ),
    draft,
    quantiser: new Quantiser(draft, mapping, projection, context.exactWeights ?? false),
    stages,
    firstKey,
    fields,
  };
}

/** Draws the synapses onto one neuron into the draft, and returns their number. See `Quantiser.round`. */
export function drawTarget(
  { draft, wiring, quantiser }: IncomingProjection,
  target: number,
  noted: boolean,
): number {
  const count = draft.draw(wiring, target);
  quantiser.round(count, noted);
  return count;
}

/** The projections onto this thread's cores, and the blocks that they fall into. */
export class Blocks {
  readonly projections: IncomingProjection[];
  private readonly context: ThreadContext;
  private readonly routesTo: number[][];
  private readonly routes: number;

  constructor(context: ThreadContext, fabric: Fabric) {
    const { mapping, cores, localCoreOf } = context;
    this.context = context;
    const draft = new Draft(context);
    const here = new Set(cores.map((core) => mapping.cores[core].population));
    this.projections = mapping.network.projections.flatMap(({ post }, projection) =>
      here.has(post) ? [incomingOf(context, fabric, draft, projection)] : [],
    );
    this.routes = fabric.routes.length;
    this.routesTo = cores.map(() => []);
    for (const [route, { owners: reached }] of fabric.routes.entries()) {
      for (const core of reached) if (localCoreOf[core] >= 0) this.routesTo[localCoreOf[core]].push(route);
    }
  }

  /** Core by core, so that all of a key's rows for one core end up next to each other. */
  *of(projections: IncomingProjection[]): Generator<Block> {
    const { mapping, cores } = this.context;
    const onto = mapping.network.populations.map((): IncomingProjection[] => []);
    for (const incoming of projections)
      onto[mapping.network.projections[incoming.projection].post].push(incoming);
    const [copies, none] = [new Uint8Array(this.routes), new Uint8Array(this.routes)];
    for (const [localCore, core] of cores.entries()) {
      const { kind, population, first, last } = mapping.cores[core];
      if (!CORE_KINDS[kind].ownsRows || onto[population].length === 0) continue;
      for (const route of this.routesTo[localCore]) copies[route]++;
      for (const incoming of onto[population]) {
        const { unheard } = mapping.projections[incoming.projection];
        yield { incoming, localCore, first, last, copies: unheard ? none : copies };
      }
      for (const route of this.routesTo[localCore]) copies[route] = 0;
    }
  }
}
