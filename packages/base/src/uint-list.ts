/** A growing list of unsigned 32-bit numbers that allocates nothing once it has reached its size. */
export class UintList {
  values = new Uint32Array(16);
  length = 0;

  push(value: number): void {
    if (this.length === this.values.length) this.grow();
    this.values[this.length++] = value;
  }

  private grow(): void {
    const longer = new Uint32Array(2 * this.values.length);
    longer.set(this.values);
    this.values = longer;
  }

  /** Empties the list and returns what it held. */
  take(): Uint32Array {
    const taken = this.values.slice(0, this.length);
    this.length = 0;
    return taken;
  }
}
