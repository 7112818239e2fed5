/** The sine of toolchain 7's cores. It is within a unit of the true one, except just before its peak, where it is -1. */
import { roundHalfEven } from "@vspin/base";

const ONE = 2 ** 31;
/** At angles of k / 16, with 31 fraction bits: the sine, and the cosine less 1. */
const SINES = Array.from({ length: 16 }, (_, k) => Math.round(Math.sin(k / 16) * ONE));
const COSINES = Array.from({ length: 16 }, (_, k) => Math.round((Math.cos(k / 16) - 1) * ONE));
const ROOT_HALF = Math.round(Math.SQRT1_2 * ONE);

/** An angle is reduced by whole numbers of octants: this many, then 12, then 1, each with more fraction bits. */
const MANY_OCTANTS = 7358;
const octants = (count: number, bits: number) => Math.round(((count * Math.PI) / 4) * 2 ** bits);

/** The upper 32 bits of a word times a half word, as the processor's SMULW gives them. */
const timesHalf = (word: number, half: number) => Math.floor((word * half) / 2 ** 16);
const timesRootHalf = (x: number) =>
  Math.floor(((x >> 16) * ROOT_HALF + timesHalf(ROOT_HALF, x & 0xffff)) / 2 ** 15);
/** Rounds within 32 bits, so what would come to 1 wraps to -1. */
const toAccum = (x: number) => (x + 2 ** 15) >> 16;

/** The octant of a raw s16.15 angle, and the angle within it with 31 fraction bits. */
function reduce(angle: number): [octant: number, rest: number] {
  const estimate = timesHalf(angle, Math.round(2 ** 16 / Math.PI)) >> 13;
  const rounds = Math.floor(estimate / MANY_OCTANTS);
  const count = estimate - rounds * MANY_OCTANTS;
  const dozens = timesHalf(count, Math.floor(2 ** 16 / 3)) >> 2;
  const coarse = 8 * (angle - rounds * octants(MANY_OCTANTS, 15)) - dozens * octants(12, 18);
  const rest = ((coarse << 9) - (count - 12 * dozens) * octants(1, 27)) | 0;
  return rest < 0 ? [(estimate - 1) & 7, (rest + octants(1, 27)) << 4] : [estimate & 7, rest << 4];
}

/** From raw s16.15 radians to raw s16.15. */
function fixedSine(angle: number): number {
  const [octant, rest] = reduce(angle);
  const k = ((rest >> 26) + 1) >> 1;
  // Below about -17,000 radians the core reduces an angle too little, and reads whatever lies beside its tables.
  if (k < 0 || k >= SINES.length) return Math.round(Math.sin(angle / 2 ** 15) * 2 ** 15);
  const offset = rest << 5;
  const [slope, bend] = [offset >> 20, ((offset >> 16) * (offset >> 16)) >> 10];
  const sine =
    SINES[k] + timesHalf(SINES[k], (-2 * bend) >> 16) + (offset >> 5) + timesHalf(COSINES[k], slope);
  const versine = bend - COSINES[k] + timesHalf(COSINES[k], bend >> 15) + timesHalf(SINES[k], slope);
  const sign = octant < 4 ? 1 : -1;
  if (octant % 4 === 0) return toAccum(sign * sine);
  if (octant % 4 === 2) return sign * (2 ** 15 - toAccum(versine));
  const rising = octant % 4 === 1 ? 1 : -1;
  return toAccum(sign * (ROOT_HALF - timesRootHalf(versine) + rising * timesRootHalf(sine)));
}

/**
 * The sine of an ACSource on a core, as raw s16.15, by the ticks since its start. The core takes a tick for 1 ms, and
 * counts them in s16.15, which wraps.
 */
export function fixedWave(frequencyHz: number, phaseDegrees: number): (ticks: number) => number {
  const step = roundHalfEven(((frequencyHz * 2 * Math.PI) / 1000) * 2 ** 15);
  const phase = roundHalfEven(phaseDegrees * (Math.PI / 180) * 2 ** 15);
  return (ticks) => fixedSine((Math.imul((ticks << 15) >> 15, step) + phase) | 0);
}
