import { PC } from "../isa/format.ts";
import { CYCLES, DECLINED, ITCM_BYTES, LIMIT, PENDING, THUMB } from "../layout.ts";
import { SERVICES, setStateWord, stateWord } from "./frame.ts";
import { access, assemble, type Code, get, i32, Op, tee } from "./wasm.ts";

/** The dispatcher's result when it stopped at a checkpoint. Any other is the function that gave up. */
export const AT_CHECKPOINT = 0;

const [BLOCK, ENTRIES, ENTRY] = [0, 1, 2];
const stopIf = (condition: Code): Code => [condition, Op.if, i32(AT_CHECKPOINT), Op.return, Op.end];

/**
 * A module whose `dispatch(block, entries)` runs one region after another. It also hands the services on, since V8
 * would compile a wrapper in every module that imported them from JavaScript itself.
 */
export function dispatcherModule(): Uint8Array<ArrayBuffer> {
  const dispatch: Code = [
    Op.loop,
    stopIf([stateWord(PC), i32(ITCM_BYTES), Op.geU, stateWord(PENDING), Op.or]),
    [stateWord(PC), stateWord(THUMB), Op.or, i32(2), Op.shl, get(ENTRIES), Op.add, access(Op.load, 0)],
    stopIf([tee(ENTRY), Op.eqz]),
    // A region has the signature of `read`, which is type 0.
    [get(BLOCK), get(ENTRY), i32(0xff), Op.and, get(ENTRY), i32(8), Op.shrU, Op.callIndirect, 0, 0],
    [Op.if, setStateWord(DECLINED, 0), get(ENTRY), i32(8), Op.shrU, Op.return, Op.end],
    [stateWord(CYCLES), stateWord(LIMIT), Op.ltS, Op.brIf, 0],
    Op.end,
    i32(AT_CHECKPOINT),
  ];
  return assemble(SERVICES, [
    { name: "dispatch", parameters: 2, results: 1, locals: 1, body: dispatch },
    ...SERVICES.map((signature, index) => ({
      ...signature,
      locals: 0,
      body: [Array.from({ length: signature.parameters }, (_, parameter) => get(parameter)), Op.call, index],
    })),
  ]);
}
