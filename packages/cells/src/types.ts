/** A checked cell: five components and what follows from them. A plain value that can cross threads. */
export interface CellModel {
  name: string;
  /** Every parameter, with its default. */
  parameters: Record<string, number>;
  /** The state variables that `initial_values` and `initialize` may name. */
  stateNames: string[];
  /** In the order of the synaptic word's type field. */
  receptors: string[];
  /** What `record` may name besides `spikes`, with its unit. */
  recordable: Record<string, string>;
  /** Where a current source can inject; the first is the default. */
  compartments: string[];
  /** What weights are multiplied by before they are stored: 1024 for conductance input, else 1. */
  weightGain: number;
}
