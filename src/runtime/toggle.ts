import type { Undo } from './timers';

/** A switch for timers, listeners or patches that should exist only while they are needed. */
export class Toggle {
  readonly #start: () => Undo | Undo[];
  #undos: Undo | Undo[] | undefined;

  /** `start` sets them up, and returns what takes them down again. */
  constructor(start: () => Undo | Undo[]) {
    this.#start = start;
  }

  /** Whether they are set up. */
  get on(): boolean {
    return this.#undos !== undefined;
  }

  /** Sets them up or takes them down. Setting the state that it already has does nothing. */
  set(on: boolean): void {
    const undos = this.#undos;
    this.#undos = on ? (undos ?? this.#start()) : undefined;
    if (on || !undos) return;
    for (const undo of Array.isArray(undos) ? undos : [undos]) undo();
  }
}
