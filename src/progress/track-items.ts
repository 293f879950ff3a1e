import type { ProgressBar } from './progress-bar';

type Step = IteratorResult<unknown>;
type AnyIterator = Iterator<unknown> | AsyncIterator<unknown>;
type SizeOf = (item: unknown) => number;

/** Passes what `call` gives to `then`, or its error to `fail`. A sync and an async source differ only in this. */
type Ask = <T>(
  call: () => T | Promise<T>,
  then: (answer: T) => Step,
  fail: (error: unknown) => never,
) => Step | Promise<Step>;

const askSync: Ask = (call, then, fail) => {
  try {
    return then(call() as Parameters<typeof then>[0]);
  } catch (error) {
    return fail(error);
  }
};

const askAsync: Ask = (call, then, fail) => (async () => call())().then(then, fail);

/** Yields the items of `source`, and advances `bar` by the size of each. */
export function* trackSync(bar: ProgressBar, source: Iterable<unknown>, sizeOf: SizeOf): Generator<unknown> {
  const iterator = counted(bar, () => source[Symbol.iterator](), sizeOf, askSync);
  yield* { [Symbol.iterator]: () => iterator as Iterator<unknown> };
}

/** Like `trackSync`, for an async source. */
export async function* trackAsync(
  bar: ProgressBar,
  source: AsyncIterable<unknown>,
  sizeOf: SizeOf,
): AsyncGenerator<unknown> {
  // A hand-written iterator may give promises as its values, and `yield*` would pass those on unawaited.
  async function* awaited(): AsyncGenerator<unknown> {
    for await (const item of source) yield item;
  }
  const iterator = counted(bar, awaited, sizeOf, askAsync);
  yield* { [Symbol.asyncIterator]: () => iterator as AsyncIterator<unknown> };
}

/** An iterator over the one that `open` gives, which moves and ends `bar`. */
function counted(bar: ProgressBar, open: () => AnyIterator, sizeOf: SizeOf, ask: Ask): AnyIterator {
  let source: AnyIterator | undefined;
  let last: Step | undefined;
  const read = (): Step | Promise<Step> => {
    // An item is counted when the next is asked for, because the caller's loop has handled it by then.
    if (last) bar.advance(sizeOf(last.value));
    source ??= open();
    return source.next();
  };
  const pass = (step: Step): Step => {
    if (step.done) bar.success();
    last = step;
    return step;
  };
  const close = (): unknown => source?.return?.();
  const cancel = (value: unknown): Step => {
    bar.control.finish('cancelled');
    return { done: true, value };
  };
  const fail = (error: unknown): never => {
    bar.control.fail(error);
    throw error;
  };
  return {
    next: () => ask(read, pass, fail),
    // A `break` and a throw in the caller's loop both call this, so both cancel the bar.
    return: (value: unknown) => ask(close, () => cancel(value), fail),
    throw(error: unknown) {
      const rethrow = (): never => fail(error);
      return ask(close, rethrow, rethrow);
    },
  } as AnyIterator;
}
