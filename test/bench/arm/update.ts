// The neuron update of the LIF binary, lifted out of a running core so that Unicorn can run it too.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import type { Timing } from "../../../packages/arm/dist/chip/timing.js";
import { CYCLES, DTCM_OFFSET, ITCM_OFFSET, Seen } from "../../../packages/arm/dist/cpu/layout.js";
import type { Processor } from "../../../packages/arm/dist/cpu/processor.js";
import { Processors } from "../../../packages/arm/dist/cpu/processors.js";
import type { Board } from "../../../packages/arm/dist/host/board.js";
import { CYCLES_PER_MS } from "../../../packages/arm/dist/monitor/boot.js";
import { assemble, branch, set, subs, WAIT } from "../../../packages/arm/src/cpu/assembler.fixture.ts";
import { load, neuronCores, type Tape } from "../../arm/tape.ts";
import { pythonWith } from "../../python.ts";

const [LR, PC] = [14, 15];
/** Above the binary. */
const CALLER = 0x7e00;

/** A core's state and memories as the call begins. */
interface Update {
  block: Int32Array;
  timing: Timing;
}

/** The longest call that a core makes without reaching a device, with the core's memories as that call found them. */
function longestCall(board: Board, processor: Processor) {
  const { state, memories } = processor;
  let open: { back: number; since: number; block: Int32Array } | undefined;
  let longest = { instructions: 0, block: state };
  let count = 0;
  processor.observer = {
    stopsAt: () => false,
    executed(address) {
      count++;
      const next = state[PC];
      if (memories.reached & Seen.bus) open = undefined;
      else if (state[LR] === address + 4 && next !== address + 4 && !open)
        open = { back: state[LR], since: count, block: state.slice() };
      else if (next === open?.back) {
        const { since, block } = open;
        open = undefined;
        if (count - since > longest.instructions) longest = { instructions: count - since, block };
      }
    },
  };
  board.runTo(board.now + 3 * CYCLES_PER_MS);
  return longest;
}

export async function liftUpdate(tape: Tape): Promise<Update> {
  const board = await load(tape, { threads: 1 });
  const [{ x, y, p }] = neuronCores(board);
  const chip = board.machine.chips.findIndex((each) => each.x === x && each.y === y);
  const { processor } = board.threads.local.monitors[chip].chip.core(p);
  const { block, instructions } = longestCall(board, processor);
  if (instructions < 10_000)
    throw new Error("No call of the LIF binary is long enough to update 256 neurons.");
  return { block, timing: board.timing };
}

/** The core's block, with a loop that makes the call again and again. */
function withCaller({ block }: Update, calls: number) {
  const bytes = Buffer.from(block.slice().buffer);
  const CALL_R12 = 0xe12fff3c;
  const args = [0, 1, 2, 3].map((index) => set(index, block[index]));
  const code = assemble(
    set(11, calls),
    "again",
    args,
    set(12, block[PC]),
    CALL_R12,
    subs(11, 11, 1),
    branch("again", "ne"),
    WAIT,
  );
  code.copy(bytes, ITCM_OFFSET + CALLER);
  return { bytes, end: CALLER + code.length - 4 };
}

/** `threshold` is `Infinity` for the interpreter. The time to translate is included. */
export function onOurs(update: Update, calls: number, threshold?: number) {
  const device = () => {
    throw new Error("The neuron update reached a device.");
  };
  const processor = new Processors(1, update.timing, threshold).add({ read: device, write: device });
  const { state } = processor;
  const own = Buffer.from(state.buffer, state.byteOffset, state.byteLength);
  withCaller(update, calls).bytes.copy(own);
  state.fill(0, CYCLES, ITCM_OFFSET / 4);
  state[PC] = CALLER;
  const started = performance.now();
  while (!processor.isAsleep) processor.run(processor.now + update.timing.window);
  const seconds = (performance.now() - started) / 1000;
  return { seconds, instructions: processor.instructions, dtcm: own.toString("hex", DTCM_OFFSET) };
}

export function onUnicorn(update: Update, calls: number): { seconds: number; dtcm: string } {
  const { bytes, end } = withCaller(update, calls);
  const job = {
    itcm: bytes.toString("hex", ITCM_OFFSET, DTCM_OFFSET),
    dtcm: bytes.toString("hex", DTCM_OFFSET),
    registers: [...new Uint32Array(update.block.buffer, 0, PC)],
    start: CALLER,
    end,
  };
  const script = fileURLToPath(new URL("../peers/unicorn_update.py", import.meta.url));
  const python = pythonWith("unicorn", ["unicorn==2.1.4"]);
  return JSON.parse(execFileSync(python, [script], { input: JSON.stringify(job) }).toString());
}
