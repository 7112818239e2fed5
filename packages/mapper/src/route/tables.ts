import { type Machine, oppositeLink, type RoutingEntry } from "@vspin/machine";
import type { Location } from "../types.ts";
import { type KeyBlock, maskAbove } from "./keys.ts";
import type { Net } from "./nets.ts";
import { FROM_CORE, OFF_TREE, Router, sameCores, type Tree } from "./router.ts";

/** A chip's entries, which never overlap, and those among them that default routing could replace. */
export interface Table {
  entries: RoutingEntry[];
  defaultable: Set<RoutingEntry>;
}

/** Senders of one net that one chip routes alike. Any between them that are missing never reach the chip. */
interface Run {
  first: number;
  last: number;
  links: number;
  targets: readonly number[];
  defaultable: boolean;
}

/** Routes every net and gives each chip one entry per aligned block of senders that it routes alike. */
export function buildTables(machine: Machine, locations: Location[], nets: Net[], keys: KeyBlock[]): Table[] {
  const router = new Router(machine, locations);
  const tables = machine.chips.map((): Table => ({ entries: [], defaultable: new Set() }));
  const runs = machine.chips.map((): Run[] => []);
  nets.forEach((net, index) => {
    const { base, senderBits, neuronBits } = keys[index];
    const passed = new Set<number>();
    router.route(net, (tree) => {
      for (const chip of tree.changed) {
        passed.add(chip);
        extendRuns(runs[chip], tree, chip);
      }
    });
    for (const chip of passed) {
      coverRuns(runs[chip].splice(0), 0, senderBits, (first, bits, { links, targets, defaultable }) => {
        const cores = targets.map((core) => locations[core].p).sort((a, b) => a - b);
        const entry = {
          key: base + first * 2 ** neuronBits,
          mask: maskAbove(bits + neuronBits),
          links,
          cores,
        };
        tables[chip].entries.push(entry);
        if (defaultable) tables[chip].defaultable.add(entry);
      });
    }
  });
  return tables;
}

/** A run goes on to the net's last sender, unless a later tree changes the chip. */
function extendRuns(runs: Run[], tree: Tree, chip: number): void {
  const run = runs.at(-1);
  if (run?.last === Infinity) run.last = tree.firstSender - 1;
  if (tree.inLink[chip] === OFF_TREE) return;
  const links = tree.links[chip];
  const targets = tree.targets[chip];
  const inLink = tree.inLink[chip];
  const defaultable = inLink !== FROM_CORE && targets.length === 0 && links === 1 << oppositeLink(inLink);
  if (run?.links === links && sameCores(run.targets, targets)) {
    run.last = Infinity;
    run.defaultable &&= defaultable;
  } else {
    runs.push({ first: tree.firstSender, last: Infinity, links, targets, defaultable });
  }
}

/** Halves the block of `2^bits` senders from `first` until each part meets only one run. */
function coverRuns(
  runs: Run[],
  first: number,
  bits: number,
  emit: (first: number, bits: number, run: Run) => void,
): void {
  if (runs.length === 1) emit(first, bits, runs[0]);
  if (runs.length <= 1) return;
  const middle = first + 2 ** (bits - 1);
  const [lower, upper] = [runs.filter((run) => run.first < middle), runs.filter((run) => run.last >= middle)];
  coverRuns(lower, first, bits - 1, emit);
  coverRuns(upper, middle, bits - 1, emit);
}
