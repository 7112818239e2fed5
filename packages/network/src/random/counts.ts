import type { Random } from "./random.ts";

/** A distribution over the whole numbers from `least` to `most`, with one peak. */
export interface CountLaw {
  least: number;
  most: number;
  mode: number;
  deviation: number;
  logChance(count: number): number;
  /** The chance of `count + 1` over that of `count`. */
  ratio(count: number): number;
}

const EXACT_BELOW = 16;

/** What Stirling's formula lacks of log(n!). */
function stirlingRest(n: number): number {
  return (1 / 12 - (1 / 360 - 1 / (1260 * n * n)) / (n * n)) / n;
}

function logFactorial(n: number): number {
  if (n >= EXACT_BELOW) return (n + 0.5) * Math.log(n) - n + 0.5 * Math.log(2 * Math.PI) + stirlingRest(n);
  let product = 1;
  for (let factor = 2; factor <= n; factor++) product *= factor;
  return Math.log(product);
}

/** log(n! / (n - k)!), in a form that keeps its digits when n is huge and k is not. */
function logFalling(n: number, k: number): number {
  const rest = n - k;
  if (rest < EXACT_BELOW) return logFactorial(n) - logFactorial(rest);
  return k * (Math.log(rest) - 1) - (n + 0.5) * Math.log1p(-k / n) + stirlingRest(n) - stirlingRest(rest);
}

function logChoose(n: number, k: number): number {
  return logFalling(n, k) - logFactorial(k);
}

function certain(count: number): CountLaw {
  return { least: count, most: count, mode: count, deviation: 0, logChance: () => 0, ratio: () => 0 };
}

export function binomial(trials: number, chance: number): CountLaw {
  if (chance === 0 || chance === 1) return certain(trials * chance);
  const odds = chance / (1 - chance);
  return {
    least: 0,
    most: trials,
    mode: Math.min(trials, Math.floor((trials + 1) * chance)),
    deviation: Math.sqrt(trials * chance * (1 - chance)),
    logChance: (k) => logChoose(trials, k) + k * Math.log(chance) + (trials - k) * Math.log1p(-chance),
    ratio: (k) => (odds * (trials - k)) / (k + 1),
  };
}

export function poisson(mean: number): CountLaw {
  if (mean === 0) return certain(0);
  return {
    least: 0,
    most: Infinity,
    mode: Math.floor(mean),
    deviation: Math.sqrt(mean),
    logChance: (k) => k * Math.log(mean) - mean - logFactorial(k),
    ratio: (k) => mean / (k + 1),
  };
}

/** How many of `marked` items are among `drawn` taken from `all` without replacement. */
export function hypergeometric(all: number, marked: number, drawn: number): CountLaw {
  const [least, most] = [Math.max(0, marked + drawn - all), Math.min(marked, drawn)];
  if (least === most) return certain(most);
  const share = marked / all;
  return {
    least,
    most,
    mode: Math.max(least, Math.min(most, Math.floor(((drawn + 1) * (marked + 1)) / (all + 2)))),
    deviation: Math.sqrt((drawn * share * (1 - share) * (all - drawn)) / (all - 1)),
    logChance: (k) =>
      logChoose(marked, k) +
      logFalling(drawn, k) +
      logFalling(all - drawn, marked - k) -
      logFalling(all, marked),
    ratio: (k) => ((marked - k) * (drawn - k)) / ((k + 1) * (all - marked - drawn + k + 1)),
  };
}

/** Draws by inversion, searching outwards from the mode, which takes about a deviation's worth of steps. */
export function drawCount(law: CountLaw, random: Random): number {
  const atMode = Math.exp(law.logChance(law.mode));
  // Rounding can leave the chances a hair short of 1; a draw that falls in the gap is made again.
  for (;;) {
    let left = random.uniform() - atMode;
    if (left < 0) return law.mode;
    let above = law.mode;
    let below = law.mode;
    let chanceAbove = atMode;
    let chanceBelow = atMode;
    while (chanceAbove + chanceBelow > 1e-18) {
      chanceAbove = above < law.most ? chanceAbove * law.ratio(above++) : 0;
      left -= chanceAbove;
      if (left < 0) return above;
      chanceBelow = below > law.least ? chanceBelow / law.ratio(--below) : 0;
      left -= chanceBelow;
      if (left < 0) return below;
    }
  }
}
