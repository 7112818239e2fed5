/** Something the user can correct: a file, a field, a flag. The command line exits 2. */
export class InputError extends Error {
  override readonly name = "InputError";
  /** Where the mistake is, such as `net.yaml: populations[2].size` or `--seed`. */
  readonly place: string;
  /** What is wrong and what to do about it. */
  readonly problem: string;

  constructor(place: string, problem: string) {
    super(`${place}: ${problem}`);
    this.place = place;
    this.problem = problem;
  }
}

/** A valid network that the machine cannot hold; the message says what would fit. The command line exits 3. */
export class FitError extends Error {
  override readonly name = "FitError";
}

/** Something to know about a result. The message includes the cure, where there is one. */
export interface Warning {
  /** Stable and in snake case, such as `ring_buffer_saturated`. */
  code: string;
  message: string;
  /** @internal It asks nothing of the user, so `apart` lists it among the notes. */
  note?: boolean;
}

/** Parts what asks something of the user from what only informs. */
export function apart(all: Warning[]): { warnings: Warning[]; notes: Warning[] } {
  const pick = (notes: boolean) =>
    all.filter(({ note = false }) => note === notes).map(({ code, message }) => ({ code, message }));
  return { warnings: pick(false), notes: pick(true) };
}
