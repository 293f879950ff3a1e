import type { Level } from '../model/level';
import type { LogArguments } from '../rows/arguments';
import { batch } from '../terminal/batch';
import type { BulletHandle } from './bullet-handle';

/** A new level and message for one handle of a group. What is left out stays. */
export interface HandleUpdate {
  /** The new level. */
  level?: Level | undefined;
  /** The new message. */
  message?: string | undefined;
}

/** Handles that are updated together, in one repaint. */
export class HandleGroup implements Iterable<BulletHandle> {
  #handles: BulletHandle[];

  /** A group of these handles. */
  constructor(...handles: BulletHandle[]) {
    this.#handles = handles;
  }

  /** How many handles it has. */
  get size(): number {
    return this.#handles.length;
  }

  /** Adds handles at the end. */
  add(...handles: BulletHandle[]): this {
    this.#handles.push(...handles);
    return this;
  }

  /** The handle at `index`, if there is one. */
  get(index: number): BulletHandle | undefined {
    return this.#handles[index];
  }

  /** Empties the group. The lines stay on the screen. */
  clear(): this {
    this.#handles = [];
    return this;
  }

  /** Gives every handle this level and message, and removes its bar. */
  updateAll(level: Level, message: string): this {
    return this.updateEach((handle) => handle.update(level, message));
  }

  /** Calls a function for each handle, or applies updates by index: `{ 0: { level, message } }`, or an array. */
  updateEach(
    updates:
      | ((handle: BulletHandle, index: number) => unknown)
      | Readonly<Record<number, HandleUpdate | undefined>>
      | ReadonlyMap<number, HandleUpdate>,
  ): this {
    batch(() => {
      for (const [index, handle] of [...this.#handles].entries()) {
        if (typeof updates === 'function') updates(handle, index);
        else {
          const update = 'get' in updates ? updates.get(index) : updates[index];
          if (update?.level && update.message !== undefined) handle.update(update.level, update.message);
          else if (update) handle.setState(update);
        }
      }
    });
    return this;
  }

  /** Shows every handle as a success. Without a message, each keeps its own. */
  successAll(...args: LogArguments): this {
    return this.updateEach((handle) => handle.success(...args));
  }

  /** Shows every handle as an error. Without a message, each keeps its own. */
  errorAll(...args: LogArguments): this {
    return this.updateEach((handle) => handle.error(...args));
  }

  /** The handles, in order. */
  [Symbol.iterator](): Iterator<BulletHandle> {
    return this.#handles[Symbol.iterator]();
  }
}

/** Chainable updates for several handles. Each update is one repaint. */
export class HandleChain {
  readonly #group: HandleGroup;

  /** @internal */
  constructor(group: HandleGroup) {
    this.#group = group;
  }

  /** Gives every handle this level and message. */
  update(level: Level, message: string): this {
    this.#group.updateAll(level, message);
    return this;
  }

  /** Shows every handle as a success. */
  success(...args: LogArguments): this {
    this.#group.successAll(...args);
    return this;
  }

  /** Shows every handle as an error. */
  error(...args: LogArguments): this {
    this.#group.errorAll(...args);
    return this;
  }

  /** Gives every handle this field. */
  withField(key: string, value: unknown): this {
    this.#group.updateEach((handle) => handle.withField(key, value));
    return this;
  }
}

/** Chains updates for several handles: `chain(a, b).withField('zone', 'eu').success()`. */
export function chain(...handles: BulletHandle[]): HandleChain {
  return new HandleChain(new HandleGroup(...handles));
}
