import type { Random } from "@vspin/network";

const NUMBERS =
  "0 -1 -0 1e999 1e-999 NaN inf 0.5 1,5 1.000,5 2147483648 4294967296 9007199254740993 65536 0x 0xffffffffff 1e9 007";
const MARKS =
  "\" ' , ; : # % // /* [ ] { } ( ) = - . * &a *a <<: @ | \\ ? __proto__ constructor null true é 한 \u2212 \u00a0 \ufeff";
const WORDS = [...NUMBERS.split(" "), ...MARKS.split(" "), " ", "\t", "\n", "\r", "\0", ""];
const MOST_REPEATED_BYTES = 100_000;

/** Spoils a file in one way or more. `other` lends a piece. */
export function mutated(original: Buffer, other: Buffer, random: Random): Buffer {
  const below = (limit: number) => Math.floor(random.uniform() * limit);
  const pick = <Item>(items: Item[]) => items[below(items.length)];
  let bytes = original;
  const replace = (at: number, length: number, piece: Buffer | string) =>
    Buffer.concat([bytes.subarray(0, at), Buffer.from(piece), bytes.subarray(at + length)]);
  const repeated = (piece: Buffer) =>
    piece.length > 0
      ? Buffer.alloc(
          piece.length * Math.ceil((MOST_REPEATED_BYTES / piece.length) ** random.uniform()),
          piece,
        )
      : piece;
  const inPlaceOf = (pattern: RegExp, piece: (old: string) => Buffer | string) => {
    const found = pick([...bytes.toString("latin1", 0, 2 ** 14).matchAll(pattern)]);
    return found ? replace(found.index, found[0].length, piece(found[0])) : bytes;
  };
  const ways: ((at: number) => Buffer)[] = [
    (at) => replace(at, 1, Buffer.of(bytes[at] ^ (1 << below(8)))),
    (at) =>
      replace(at, 4, Buffer.from(pick(["00000000", "ffffffff", "7fffffff", "ffffff7f", "00000080"]), "hex")),
    (at) => bytes.subarray(0, at),
    (at) => replace(at, 1 + below(20), ""),
    (at) => replace(at, below(2), pick(WORDS)),
    (at) => replace(at, 0, repeated(Buffer.from(pick(WORDS)))),
    (at) => replace(at, 0, repeated(bytes.subarray(at, at + 1 + below(16)))),
    (at) => replace(at, 0, other.subarray(below(other.length)).subarray(0, 200)),
    () => inPlaceOf(/\d+(\.\d+)?/g, () => pick(NUMBERS.split(" "))),
    () => inPlaceOf(/\d+/g, () => String(below(20))),
    () =>
      inPlaceOf(/[A-Za-z_]+/g, () =>
        pick([...WORDS, ...(original.toString("latin1").match(/[A-Za-z_]+/g) ?? [])]),
      ),
    () => inPlaceOf(/.*\n/g, (line) => (below(2) ? "" : repeated(Buffer.from(line, "latin1")))),
  ];
  do bytes = pick(ways)(below(bytes.length + 1));
  while (below(5) < 2 && bytes.length < 4 * MOST_REPEATED_BYTES);
  return bytes;
}
