import type { Mapping } from "../types.ts";

/** How the cores of one sender are dealt to a target's synapse cores: `run` to each in turn, starting with `start`. */
export interface Deal {
  start: number;
  run: number;
  among: number;
}

/** By sending population: the deal of its own cores, and that of its delay cores. */
type Deals = Map<number, { direct: Deal; delayed?: Deal }>;

/**
 * How the toolchain shares out what reaches a population with `among` synapse cores for each slice. It deals whole
 * sending cores, in runs of a power of two, so the shares can be far from even. Each sender starts one core further on.
 */
export function dealsOf(
  { network, populations, projections }: Pick<Mapping, "network" | "populations" | "projections">,
  post: number,
  among: number,
): Deals {
  const sending = [...new Set(network.projections.map(({ pre }) => pre))];
  const onto = [...network.projections.keys()].filter((index) => network.projections[index].post === post);
  const from = (pre: number) => onto.filter((index) => network.projections[index].pre === pre);
  const senders = sending.filter((pre) => populations[pre].feeds === undefined && from(pre).length > 0);
  let turns = 0;
  const deal = (pre: number): Deal => {
    const cores = Math.ceil(network.populations[pre].size / populations[pre].neuronsPerCore);
    return { start: turns++ % among, run: 2 ** Math.max(0, Math.ceil(Math.log2(cores / among))), among };
  };
  const direct = senders.map(deal);
  return new Map(
    senders.map((pre, index) => {
      const isDelayed = from(pre).some((projection) => projections[projection].delayedRowWords > 0);
      return [pre, { direct: direct[index], delayed: isDelayed ? deal(pre) : undefined }];
    }),
  );
}

/** Which of a slice's synapse cores hears the `sender`-th core. */
export function receiverOf({ start, run, among }: Deal, sender: number): number {
  return (start + Math.floor(sender / run)) % among;
}
