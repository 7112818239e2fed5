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
  worstIdleCycles: f64 = 0;
  /** What the last tick left to do: cycles of sending, and the words and rows that wait in its ring. */
  laterCycles: f64 = 0;
  addedWords: f64 = 0;
  addedRows: f64 = 0;
  /** The packets of the last tick in which it sent any. */
  lastSent: f64 = 0;
  /** The address of the account whose ring its rows are added to, or 0 where input costs nothing. */
  ringAccount: f64 = 0;
  /** 1 if `idleCycles` changes, so that even its idle ticks must go into the histogram. */
  varies: f64 = 0;
  /** Its `Prices`. */
  packet: f64 = 0;
  send: f64 = 0;
  pipeline: f64 = 0;
  row: f64 = 0;
  word: f64 = 0;
  sendLater: f64 = 0;
  burst: f64 = 0;
  repeat: f64 = 0;
  restart: f64 = 0;
  window: f64 = 0;
  input: f64 = 0;
  entries: f64 = 0;
  due: f64 = 0;
}

/** How a tick's packets came to a core. */
@unmanaged
class Arrivals {
  /** Spikes beyond the first of each packet. */
  repeats: u32 = 0;
  /** Summed over the packets: the cycles of the sender's update, in `WINDOW_UNIT`s. */
  windows: u32 = 0;
  /** Packets from senders that are themselves held up by packets. */
  heldUp: u32 = 0;
  unused: u32 = 0;
}

/** As in `src/accounting/ledger.ts`. */
const WINDOW_UNIT: f64 = 256;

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
let arrivals: usize = 0;
/** By bin and then core, because neighbouring cores have like loads. Only of ticks with more than idling. */
let histograms: usize = 0;
let period: f64 = 0;
let lag: f64 = 0;

export function setTables(
  count: u32,
  accountTable: usize,
  noteTable: usize,
  arrivalTable: usize,
  histogramTable: usize,
): void {
  cores = count;
  accounts = accountTable;
  notes = noteTable;
  arrivals = arrivalTable;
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

/** Adds to the `Arrivals` of the same members. */
export function arrive(members: usize, end: usize, repeats: u32, windows: u32, heldUp: u32): void {
  const added = i32x4(repeats, windows, heldUp, 0);
  for (let at = members; at < end; at += 16) {
    const own = arrivals + load<usize>(at);
    v128.store(own, i32x4.add(v128.load(own), added));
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
    if (
      asked.packets |
      asked.words |
      note.sent |
      u32(left) |
      u32(account.laterCycles + account.addedWords + account.varies > 0)
    ) {
      cycles += charge(localCore, account, note, asked, plastic ? plastic + 16 * localCore : 0);
      count(localCore, cycles);
    } else if (cycles / period > account.worst) {
      noteWorst(account, 0, 0, 0);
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

/** For board timing, before `settle`: what a core's rows cost beyond their own prices. */
export function rowSurcharge(localCore: u32, counters: usize, plastic: usize): f64 {
  const account = changetype<Account>(accounts + localCore * offsetof<Account>());
  const asked = changetype<Counters>(counters + localCore * offsetof<Counters>());
  return surcharge(localCore, account, asked, plastic ? plastic + 16 * localCore : 0);
}

/** Likewise, what its update costs beyond an idle one and the price of each packet that it sends. */
export function updateSurcharge(localCore: u32): f64 {
  const account = changetype<Account>(accounts + localCore * offsetof<Account>());
  const sent = changetype<Note>(notes + localCore * offsetof<Note>()).sent;
  return burstCycles(account, sent) + inputCycles(account);
}

/**
 * A spike array's core sends one burst and reads the next, in one tick. Not knowing the next, this charges each burst
 * its reading and the sending of the one before. A first burst that stands alone is sent in the tick after.
 */
function burstCycles(account: Account, sent: u32): f64 {
  return sent > 0 ? account.burst + account.lastSent * account.sendLater : account.laterCycles;
}

/** Repeated rows are cheaper. A packet that comes while the last is being worked on saves a restart. */
function surcharge(localCore: u32, account: Account, asked: Counters, plastic: usize): f64 {
  const came = changetype<Arrivals>(arrivals + localCore * offsetof<Arrivals>());
  if (!(came.repeats | came.windows)) return 0;
  const packets = f64(i32(asked.packets));
  const rows = f64(i32(asked.rows));
  const repeats = f64(i32(came.repeats));
  const repeated = (rows * repeats * account.repeat) / (packets + repeats);
  if (account.restart === 0) return repeated;

  let work = packets * account.packet + rows * account.row + f64(i32(asked.words)) * account.word + repeated;
  if (plastic) work += load<f64>(plastic) + load<f64>(plastic, 8);
  const busyPerPacket = work / (f64(came.windows) * WINDOW_UNIT * account.window);
  const heldUp = f64(i32(came.heldUp));
  const free = packets - heldUp;
  const findIdle = free * max(0, 1 - free * busyPerPacket) + heldUp / (1 + heldUp * busyPerPacket);
  return repeated + account.restart * (1 + (findIdle * (packets - 1)) / packets);
}

/** For the entries of the ring that are expected to hold input now. One row's are all different. */
function inputCycles(account: Account): f64 {
  const words = account.addedWords * account.due;
  if (words === 0) return 0;
  const entries = account.entries;
  const hits = words / sqrt(entries * max(1e-3, entries - words / max(1, account.addedRows)));
  // Close to 1 - exp(-hits).
  return account.input * entries * (1 - 1 / (1 + hits * (1 + hits * (0.5 + hits * 0.2))));
}

function noteWorst(account: Account, packetCycles: f64, rowCycles: f64, wordCycles: f64): void {
  account.worstIdleCycles = account.idleCycles;
  account.worstPacketCycles = packetCycles;
  account.worstRowCycles = rowCycles;
  account.worstWordCycles = wordCycles;
}

/** Returns the cycles beyond an idle tick's. */
function charge(localCore: u32, account: Account, note: Note, asked: Counters, plastic: usize): f64 {
  const sent = f64(i32(note.sent));
  const packets = f64(i32(asked.packets));
  const rows = f64(i32(asked.rows));
  const words = f64(i32(asked.words));
  const packetCycles = packets * account.packet + sent * account.send + burstCycles(account, note.sent);
  account.laterCycles = account.lastSent === 0 ? sent * account.sendLater : 0;
  if (sent > 0) account.lastSent = sent;
  let rowCycles = f64(i32(asked.rows > 0)) * account.pipeline + rows * account.row;
  rowCycles += surcharge(localCore, account, asked, plastic);
  v128.store(arrivals + localCore * offsetof<Arrivals>(), i64x2(0, 0));
  let wordCycles = words * account.word + inputCycles(account);
  const stays = account.addedWords < 1 ? 0 : 1 - account.due;
  account.addedWords *= stays;
  account.addedRows *= stays;
  if (account.ringAccount > 0 && words > 0) {
    // A neuron core comes before its synapse cores, so it too takes this in with its next tick.
    const owner = changetype<Account>(usize(account.ringAccount));
    owner.addedWords += words;
    owner.addedRows += rows > 0 ? rows : words;
  }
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
  if ((account.idleCycles + cycles) / period > account.worst)
    noteWorst(account, packetCycles, rowCycles, wordCycles);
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
