import type { Warning } from "@vspin/base";
import type { Slippage, SlippageEstimate } from "./types.ts";

/** One warning for each cause of overload, however many cores it affects. */
export function slippageWarnings(slippage: Slippage | SlippageEstimate): Warning[] {
  const caveat = "timing" in slippage ? "" : " This is an estimate from the expected rates.";
  return slippage.causes.map(({ cause, message }) => ({
    code: `overload_${cause}`,
    message: message + caveat,
  }));
}
