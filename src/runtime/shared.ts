/**
 * The global under which copies of this package (its ESM and CJS builds, or two installs) share rows, outputs and
 * coordinators. Raise its number in any release that changes the shape of one of those. Copies with different numbers
 * share nothing, and treat each other as other writers on the terminal.
 */
export const SHARED_KEY: unique symbol = Symbol.for('bullets-log.shared.4');

/** The value of this name that all copies of the package in this thread share. It is created on first use. */
export function shared<T>(name: string, create: () => T): T {
  const host = globalThis as { [SHARED_KEY]?: Map<string, unknown> };
  host[SHARED_KEY] ??= new Map();
  return entryOf(host[SHARED_KEY], name, create) as T;
}

/** The entry of a map, made if it is missing. */
export function entryOf<K, V>(
  map: { get(key: K): V | undefined; set(key: K, value: V): unknown },
  key: K,
  create: () => V,
): V {
  let value = map.get(key);
  if (value === undefined) {
    value = create();
    map.set(key, value);
  }
  return value;
}
