import type { Machine } from "@vspin/machine";
import { CORES_PER_CHIP } from "../chip/device.ts";

/** The application and state of every core, as the monitors last told. */
export class Census {
  /** Changes with every core's state. */
  version = 0;
  private readonly machine: Machine;
  private readonly applications: Uint8Array;
  private readonly states: Uint8Array;

  constructor(machine: Machine) {
    this.machine = machine;
    this.applications = new Uint8Array(machine.chips.length * CORES_PER_CHIP);
    this.states = new Uint8Array(this.applications.length);
  }

  set(chip: number, core: number, application: number, state: number): void {
    this.applications[chip * CORES_PER_CHIP + core] = application;
    this.states[chip * CORES_PER_CHIP + core] = state;
    this.version++;
  }

  /** Of an application's cores: on the board of an Ethernet chip, or everywhere. */
  statesOf(application: number, ethernet?: number): number[] {
    const { chips } = this.machine;
    const isWithin = (index: number) =>
      ethernet === undefined || chips[Math.floor(index / CORES_PER_CHIP)].ethernet === ethernet;
    return [...this.states].filter((_, index) => this.applications[index] === application && isWithin(index));
  }
}
