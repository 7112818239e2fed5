import type { Population } from "@vspin/network";

/**
 * How toolchain 7's binary gets a population's first state wrong, if it does. That of `IF_trunc_delta` was built without
 * the input type that the host writes, and so reads its inputs where the thresholds lie. An Izhikevich cell's first
 * sub-step is as long as a whole step.
 */
export function misreadStateOf(population: Population): "inputs" | "first step" | undefined {
  if (population.kind !== "neuron") return undefined;
  const { builtIn = "" } = population.model;
  if (builtIn === "IF_trunc_delta") return "inputs";
  return builtIn.startsWith("Izhikevich") && (population.stepsPerTimestep ?? 1) > 1
    ? "first step"
    : undefined;
}
