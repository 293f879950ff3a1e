import type { Undo } from '../runtime/timers';

/** Keeps a list from starting items while something inside it has failed, and that failure may turn out to be final. */
export class Gate {
  /** While the gate is held: resolves when the last hold is released. It may have been taken again by then. */
  opening: Promise<void> | undefined;
  #holds = 0;
  #open: (() => void) | undefined;

  /** Closes the gate until the result is called. */
  hold(): Undo {
    this.#holds++;
    this.opening ??= new Promise((resolve) => {
      this.#open = resolve;
    });
    return () => {
      if (--this.#holds > 0) return;
      this.opening = undefined;
      this.#open?.();
    };
  }
}
