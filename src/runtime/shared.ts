// Copies of the package (its ESM and CJS builds, or two installs) hand each other rows, outputs and
// coordinators through this key. Raise its number whenever the shape of one of those changes.
const KEY: unique symbol = Symbol.for('bullets-log.shared.2');

/** The value of this name that all copies of the package in this thread share, made on first use. */
export function shared<T>(name: string, create: () => T): T {
  const host = globalThis as { [KEY]?: Map<string, unknown> };
  host[KEY] ??= new Map();
  return entryOf(host[KEY], name, create) as T;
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
