import { InputError } from "@vspin/base";
import { bootMachine, type Machine, readConfig, withConfig } from "@vspin/machine";
import type { RunOptions } from "@vspin/simulator";

/** Each flag with the only value that the real toolchain and its binaries can give it. */
const FIXED = {
  toolchain: 7,
  placer: "pacman",
  arithmetic: "s16.15",
  timing: "board",
  quirks: "keep",
  backend: "auto",
} as const;
/** As spalloc does, leave room on each board for what the toolchain's estimate overlooks. */
const SPARE_CHIPS = 2;
const CORES_PER_CHIP = 18;

/** What a script asks for: `n_boards_required`, or else chips, by `n_chips_required` or the toolchain's estimate. */
export interface Need {
  boards: number | null;
  chips: number | null;
}

export function refuseFastFlags(options: RunOptions): void {
  for (const [name, only] of Object.entries(FIXED)) {
    const given = options[name as keyof typeof FIXED];
    if (given !== undefined && given !== only)
      throw new InputError(
        `--${name}`,
        `on the ARM engine this is always ${only}. Leave it out, or use --engine fast.`,
      );
  }
}

/** The flags override the script's need, which overrides the configuration files. */
export function machineFor(options: RunOptions, configs: string[], need?: Need): Machine {
  const { machine: name, downChips, downCores, downLinks, config = [] } = options;
  const boards = options.boards ?? need?.boards ?? undefined;
  // A limit on SDRAM only lowers what the toolchain claims: the board keeps all of its own.
  const configured = { ...readConfig([...configs, ...config]).machine, maxSdramBytes: undefined };
  const wanted = withConfig({ machine: name, boards, downChips, downCores, downLinks }, configured);
  const machine = bootMachine(wanted);
  if (machine.arithmetic !== "s16.15" || machine.chips.some(({ cores }) => cores > CORES_PER_CHIP)) {
    throw new InputError(
      "--engine arm",
      `emulates SpiNNaker 1, which ${machine.name} is not. Use --machine spinn5 or spinn3, or --engine fast.`,
    );
  }
  if (wanted.boards !== undefined || wanted.size !== undefined || !need?.chips) return machine;
  const enough = Math.ceil(need.chips / Math.max(1, machine.chips.length - SPARE_CHIPS));
  const count = Math.min(enough, machine.maxBoards);
  return count > machine.boards ? bootMachine({ ...wanted, boards: count }) : machine;
}
