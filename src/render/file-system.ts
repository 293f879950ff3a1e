import { nativeBinding } from '../runtime/host';

/**
 * The real file system, or one that mock-fs has put in its place. A descriptor means something only where it was
 * opened. Anywhere else a write to it would fail, or go to whatever has the same number there.
 */
export class FileSystem {
  /** mock-fs passes each call of `fs` on to the property `_mockedBinding` of this object, if that is set. */
  readonly #binding = nativeBinding('fs') ?? {};
  readonly #mock: unknown;

  /** `present` is the one that `fs` uses now. */
  constructor(which: 'real' | 'present') {
    this.#mock = which === 'real' ? undefined : this.#binding._mockedBinding;
  }

  /** Runs synchronous calls of `fs` in this file system. */
  run<T>(action: () => T): T {
    const present = this.#binding._mockedBinding;
    if (present === this.#mock) return action();
    this.#binding._mockedBinding = this.#mock;
    try {
      return action();
    } finally {
      this.#binding._mockedBinding = present;
    }
  }
}
