import type { Warning } from "@vspin/base";
import type { Cause, Slippage, SlippageEstimate } from "./types.ts";

const WARNINGS: Record<Cause["cause"], Pick<Warning, "code">> = {
  neuron_updates: { code: "overload_neuron_updates" },
  incoming_spikes: { code: "overload_incoming_spikes" },
  synaptic_events: { code: "overload_synaptic_events" },
  source_cores: { code: "overload_source_cores" },
  delay_cores: { code: "overload_delay_cores" },
  sdram: { code: "overload_sdram" },
  routers: { code: "overload_routers" },
  links: { code: "overload_links" },
};

/** One warning for each cause of overload, however many cores it affects. */
export function slippageWarnings(slippage: Slippage | SlippageEstimate): Warning[] {
  const caveat = "timing" in slippage ? "" : " This is an estimate from the expected rates.";
  return slippage.causes.map(({ cause, message }) => ({
    ...WARNINGS[cause],
    message: message + caveat,
  }));
}
