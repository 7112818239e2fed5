/** Okabe and Ito's colours for colour-blind readers, with a darker yellow and a grey for their black. */
const COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#4d4d4d", "#c9bb2a"];

export const INK = "#1c2430";
export const MUTED = "#596474";
export const GRID = "#e6e9ee";
export const ALARM = "#b34700";

/** Colours repeat, so beyond the first round a second cue, a shape or a dash, must tell things apart. */
export function colourOf(index: number): string {
  return COLOURS[index % COLOURS.length];
}

export function roundOf(index: number): number {
  return Math.floor(index / COLOURS.length);
}

export function channelsOf(colour: string): number[] {
  return [1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16));
}

/** Viridis, from its light end, which reads the same in grey. */
export const RAMP = ["#fde725", "#5ec962", "#21918c", "#3b528b", "#440154"];

/** The colour of a share from 0 to 1. */
export function rampColour(share: number): string {
  const at = Math.min(Math.max(share, 0), 1) * (RAMP.length - 1);
  const [from, to] = [RAMP[Math.floor(at)], RAMP[Math.ceil(at)]].map(channelsOf);
  return `rgb(${from.map((channel, i) => Math.round(channel + (to[i] - channel) * (at % 1))).join(" ")})`;
}
