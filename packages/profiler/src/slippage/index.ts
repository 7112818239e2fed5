export { keepsUp } from "./causes.ts";
export { estimateSlippage } from "./estimate.ts";
export { profileSlippage, proposeNeuronsPerCore } from "./measured.ts";
export type { Slippage, SlippageEstimate } from "./types.ts";
export { slippageWarnings } from "./warnings.ts";
