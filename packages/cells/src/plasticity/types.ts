/** A checked rule that changes a synapse's weight or what it delivers. A plain value. */
export interface PlasticityModel {
  name: string;
  /** Every parameter, with the value in use. */
  parameters: Record<string, number>;
  /** The most that learning can raise a weight to; 0 if it never rises above its initial value. */
  weightCeiling: number;
}
