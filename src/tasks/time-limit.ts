import { after, now, type Undo } from '../runtime/timers';

/** The `timeout` of one attempt. It can be paused, because waiting for other work does not count. */
export class TimeLimit {
  readonly #onExpired: () => void;
  #msLeft: number;
  #pause: Undo | undefined;

  /** It starts out paused. */
  constructor(ms: number, onExpired: () => void) {
    this.#msLeft = ms;
    this.#onExpired = onExpired;
  }

  /** Lets the time run. */
  resume(): void {
    const resumedAt = now();
    const stopTimer = after(Math.max(0, this.#msLeft), this.#onExpired);
    this.#pause = () => {
      stopTimer();
      this.#msLeft -= now() - resumedAt;
    };
  }

  /** Stops the time, if it runs. */
  pause(): void {
    this.#pause?.();
    this.#pause = undefined;
  }
}
