import { OraSpinner } from './spinner';
import type { Options, Ora, PromiseOptions } from './types';

/** A spinner that has not been started. A string stands for `{ text }`. */
export function ora(options?: string | Options): Ora {
  return create(options);
}

/** Spins until `action` settles, shows a success or a failure, and settles in the same way. */
export async function oraPromise<T>(
  action: PromiseLike<T> | ((spinner: Ora) => PromiseLike<T>),
  options?: string | PromiseOptions<T>,
): Promise<T> {
  if (typeof action !== 'function' && typeof action?.then !== 'function') {
    throw new TypeError('Parameter `action` must be a Function or a Promise');
  }
  const endings: PromiseOptions<T> = Object(options);
  const spinner = create(options).start();
  let result: T;
  try {
    result = await (typeof action === 'function' ? action(spinner) : action);
  } catch (error) {
    // As in ora, an error from the caller's text functions must not replace the action's own error.
    const text = ignoringErrors(() => textFor(endings.failText, error));
    ignoringErrors(() => spinner.conclude('error', { symbol: endings.failSymbol, text }));
    throw error;
  }
  try {
    const text = textFor(endings.successText, result);
    ignoringErrors(() => spinner.conclude('success', { symbol: endings.successSymbol, text }));
  } finally {
    spinner.stop();
  }
  return result;
}

/** ora 5's `ora.promise`: spins until `action` settles, and returns the spinner. */
export function promise(action: PromiseLike<unknown>, options?: string | Options): Ora {
  if (typeof action?.then !== 'function') throw new TypeError('Parameter `action` must be a Promise');
  const spinner = create(options).start();
  action.then(
    () => spinner.succeed(),
    () => spinner.fail(),
  );
  return spinner;
}

function create(options: string | Options | undefined): OraSpinner {
  return new OraSpinner(typeof options === 'string' ? { text: options } : { ...options });
}

function textFor<T>(text: string | ((value: T) => string) | undefined, value: T): string | undefined {
  return typeof text === 'function' ? text(value) : text;
}

function ignoringErrors<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
