import type { MachineOptions } from "@vspin/machine";
import type { NetworkFile } from "@vspin/network";
import fc from "fast-check";
import {
  ALL_TO_ALL,
  cells,
  chance,
  type FileProjection,
  link,
  ONE_TO_ONE,
  poisson,
  uniform,
} from "./networks.fixture.ts";

const between = (min: number, max: number) => fc.integer({ min, max });

function connector(sources: number, targets: number): fc.Arbitrary<FileProjection["connector"]> {
  const connection = fc.tuple(
    between(0, sources - 1),
    between(0, targets - 1),
    fc.constant(0.5),
    between(1, 140),
  );
  return fc.oneof(
    fc.constantFrom(ONE_TO_ONE, ALL_TO_ALL, chance(0.2), chance(0)),
    fc.record({
      type: fc.constantFrom(
        "FixedNumberPreConnector",
        "FixedNumberPostConnector",
        "FixedTotalNumberConnector",
      ),
      n: between(1, 20),
      with_replacement: fc.constant(true),
    }),
    fc.record({
      type: fc.constant("FromListConnector"),
      connections: fc.array(connection, { minLength: 1, maxLength: 40 }),
    }),
  );
}

function projection(sizes: number[]): fc.Arbitrary<FileProjection> {
  const delay = fc.oneof(between(1, 140), fc.constantFrom(1, uniform(1, 12), uniform(10, 100)));
  return fc
    .tuple(between(0, sizes.length - 1), between(1, sizes.length - 1))
    .chain(([pre, post]) =>
      fc
        .tuple(connector(sizes[pre], sizes[post]), delay)
        .map(([how, ms]) => link(`p${pre}`, `p${post}`, how, { delay: ms })),
    );
}

/** A Poisson source and a few populations, sliced finely enough to spread over many chips. */
export const randomNetwork: fc.Arbitrary<NetworkFile> = fc
  .array(fc.tuple(between(1, 150), fc.constantFrom(4, 7, 32, 256)), { minLength: 2, maxLength: 7 })
  .chain((shapes) =>
    fc.record({
      toolchain: fc.constantFrom(4, 7),
      populations: fc.constant(
        shapes.map(([size, perCore], index) => ({
          ...(index === 0 ? poisson("p0", size, 50) : cells(`p${index}`, size)),
          neurons_per_core: perCore,
        })),
      ),
      projections: fc.array(projection(shapes.map(([size]) => size)), { minLength: 1, maxLength: 12 }),
      record: fc.constant([{ population: "p1", variables: ["spikes", "v"] }]),
    }),
  );

const downList = (item: fc.Arbitrary<number[]>, maxLength: number) =>
  fc.array(item, { maxLength, size: "max" }).map((items) => items.join(":") || undefined);

/** One board, a triad or a torus, with dead parts where networks land. Chip (0, 0) always works. */
export const randomMachine: fc.Arbitrary<MachineOptions> = fc
  .tuple(
    fc.constantFrom<MachineOptions[]>({}, { boards: 3 }, { size: { width: 12, height: 12 } }),
    downList(fc.tuple(between(1, 4), between(1, 4)), 4),
    downList(fc.tuple(between(0, 3), between(0, 3), between(3, 16)), 12),
    downList(fc.tuple(between(1, 4), between(0, 4), between(0, 5)), 16),
  )
  .map(([shape, downChips, downCores, downLinks]) => ({ ...shape, downChips, downCores, downLinks }));
