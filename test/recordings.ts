// Event cameras' files, made from events of time in us, x, y and polarity.

export function aedat(header: string, events: number[][], addressBytes = 4): Buffer {
  const records = Buffer.alloc(events.length * (addressBytes + 4));
  for (const [index, [time, x, y, polarity]] of events.entries()) {
    const end = records.writeUIntBE((y << 8) | (x << 1) | polarity, index * (addressBytes + 4), addressBytes);
    records.writeInt32BE(time | 0, end);
  }
  return Buffer.concat([Buffer.from(header), records]);
}

export function davis(chip: string, events: number[][]): Buffer {
  const records = Buffer.alloc(events.length * 16);
  for (const [index, [time, x, y, polarity]] of events.entries()) {
    const words = [(y << 22) | (x << 12) | (polarity << 11), time, index % 2 ? 1 << 31 : 1 << 10, 0];
    for (const [at, word] of words.entries()) records.writeInt32BE(word, 16 * index + 4 * at);
  }
  return Buffer.concat([Buffer.from(`#!AER-DAT2.0\r\n# preferences follow\n# AEChip: ${chip}\r\n`), records]);
}

/** With an invalid event after the others, and room for one more. */
export function packet(type: number, source: number, events: number[][], overflows = 0): Buffer {
  const words = events.flatMap(([time, x, y, polarity]) => [
    (x << 17) | (y << 2) | (polarity << 1) | 1,
    time,
  ]);
  const { length } = events;
  const header = [type | (source << 16), 8, 4, overflows, length + 2, length + 1, length];
  return Buffer.from(Int32Array.from([...header, ...words, 0, 0, 1, 0]).buffer);
}

export function aedat3(events: number[][]): Buffer {
  const header = Buffer.from("#!AER-DAT3.1\r\n#Format: RAW\r\n#Source 1: DAVIS240C\r\n#!END-HEADER\r\n");
  return Buffer.concat([
    header,
    packet(2, 1, events),
    packet(1, 1, events.slice(0, 2)),
    packet(1, 1, events.slice(2)),
  ]);
}

export function nmnist(events: number[][]): Buffer {
  return Buffer.from(
    events.flatMap(([time, x, y, polarity]) => [x, y, (polarity << 7) | (time >> 16), time >> 8, time]),
  );
}
