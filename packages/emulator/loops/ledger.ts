// Charges each core for each tick's work, in board time. `src/accounting/ledger.ts` drives it.

/** As in `src/accounting/counters.ts`. */
@unmanaged
class Counters {
  packets: u32 = 0;
  rows: u32 = 0;
  words: u32 = 0;
  dmaWords: u32 = 0;
}

/** One core's running totals. The driver reads and writes the fields by position. */
@unmanaged
class Account {
  idleCycles: f64 = 0;
  backlog: f64 = 0;
  worst: f64 = 0;
  worstLag: f64 = 0;
  overruns: f64 = 0;
  firstOverrun: f64 = 0;
  sent: f64 = 0;
  received: f64 = 0;
  fetched: f64 = 0;
  events: f64 = 0;
  packetCycles: f64 = 0;
  rowCycles: f64 = 0;
  wordCycles: f64 = 0;
  worstPacketCycles: f64 = 0;
  worstRowCycles: f64 = 0;
  worstWordCycles: f64 = 0;
  /** Its prices. */
  packet: f64 = 0;
  send: f64 = 0;
  pipeline: f64 = 0;
  row: f64 = 0;
  word: f64 = 0;
}

/** What a core is told each tick besides its counters. */
@unmanaged
class Note {
  sent: u32 = 0;
  /** The address of the count of its chip's SDRAM words. */
  chipWords: usize = 0;
}

/** As in `histogram.ts` of `runtime`. */
const FINE_BITS: u32 = 6;

let cores: u32 = 0;
let accounts: usize = 0;
let notes: usize = 0;
/** By bin and then core, because neighbouring cores have like loads. Only of ticks with more than idling. */
let histograms: usize = 0;
let period: f64 = 0;
let lag: f64 = 0;

export function setTables(count: u32, accountTable: usize, noteTable: usize, histogramTable: usize): void {
  cores = count;
  accounts = accountTable;
  notes = noteTable;
  histograms = histogramTable;
}

export function setPeriod(cycles: f64): void {
  period = cycles;
}

/** Each member is a vector of where a core's counters lie, its rows per packet, 0, and their SDRAM words. */
export function receive(members: usize, end: usize, packets: u32, counters: usize): void {
  const times = i32x4.splat(packets);
  for (let at = members; at < end; at += 16) {
    const own = counters + load<usize>(at);
    v128.store(own, i32x4.add(v128.load(own), i32x4.mul(i32x4.replace_lane(v128.load(at), 0, 1), times)));
  }
}

/**
 * Settles one tick and clears its counters; returns the most cycles of any core. Two addresses may be 0: `plastic`,
 * of each core's extra cycles for rows and for words, and `left`, of the ticks of work that each really has left.
 */
export function settle(elapsed: f64, counters: usize, plastic: usize, left: usize): f64 {
  let peak: f64 = 0;
  let longest: f64 = 0;
  for (let localCore: u32 = 0; localCore < cores; localCore++) {
    const account = changetype<Account>(accounts + localCore * offsetof<Account>());
    const note = changetype<Note>(notes + localCore * offsetof<Note>());
    const asked = changetype<Counters>(counters + localCore * offsetof<Counters>());
    let cycles = account.idleCycles;
    if (asked.packets | asked.words | note.sent | u32(left)) {
      cycles += charge(account, note, asked, plastic ? plastic + 16 * localCore : 0);
      count(localCore, cycles);
    }
    if (cycles > peak) peak = cycles;
    const work = cycles / period;
    if (work > account.worst) account.worst = work;
    const behind = left ? load<f64>(left + 8 * localCore) : account.backlog + work - 1;
    account.backlog = 0;
    if (behind <= 0) continue;
    account.backlog = behind;
    if (account.overruns++ === 0) account.firstOverrun = elapsed;
    if (behind > account.worstLag) account.worstLag = behind;
    if (behind > longest) longest = behind;
  }
  lag = longest;
  return peak;
}

/** The longest backlog after the last `settle`, in ticks. */
export function lastLag(): f64 {
  return lag;
}

/** Returns the cycles beyond an idle tick's. */
function charge(account: Account, note: Note, asked: Counters, plastic: usize): f64 {
  const sent = f64(i32(note.sent));
  const packets = f64(i32(asked.packets));
  const rows = f64(i32(asked.rows));
  const words = f64(i32(asked.words));
  const packetCycles = packets * account.packet + sent * account.send;
  let rowCycles = f64(i32(asked.rows > 0)) * account.pipeline + rows * account.row;
  let wordCycles = words * account.word;
  if (plastic) {
    rowCycles += load<f64>(plastic);
    wordCycles += load<f64>(plastic, 8);
    v128.store(plastic, i64x2(0, 0));
  }
  const cycles = packetCycles + rowCycles + wordCycles;
  account.sent += sent;
  account.received += packets;
  account.fetched += rows;
  account.events += words;
  account.packetCycles += packetCycles;
  account.rowCycles += rowCycles;
  account.wordCycles += wordCycles;
  if ((account.idleCycles + cycles) / period > account.worst) {
    account.worstPacketCycles = packetCycles;
    account.worstRowCycles = rowCycles;
    account.worstWordCycles = wordCycles;
  }
  store<u32>(note.chipWords, load<u32>(note.chipWords) + asked.dmaWords);
  v128.store(changetype<usize>(asked), i64x2(0, 0));
  note.sent = 0;
  return cycles;
}

function count(localCore: u32, cycles: f64): void {
  const whole = u32(i32(ceil(cycles)));
  const shift = 31 - FINE_BITS - clz(whole | (1 << FINE_BITS));
  const at = histograms + 4 * (((shift << FINE_BITS) + (whole >> shift)) * cores + localCore);
  store<u32>(at, load<u32>(at) + 1);
}
