import { createRequire } from 'node:module';

interface Builtins {
  async_hooks: typeof import('node:async_hooks');
  child_process: typeof import('node:child_process');
  diagnostics_channel: typeof import('node:diagnostics_channel');
  events: typeof import('node:events');
  fs: typeof import('node:fs');
  module: typeof import('node:module');
  path: typeof import('node:path');
  stream: typeof import('node:stream');
  tty: typeof import('node:tty');
  url: typeof import('node:url');
  util: typeof import('node:util');
  worker_threads: typeof import('node:worker_threads');
}

/** Loads one of Node's built-in modules, and returns the object that `require` would, which can be patched. */
export function builtin<Name extends keyof Builtins>(name: Name): Builtins[Name] {
  const id = `node:${name}`;
  // getBuiltinModule arrived in Node 20.16.
  return (process.getBuiltinModule?.(id) ?? createRequire(process.execPath)(id)) as Builtins[Name];
}

/**
 * A stand-in for a built-in module, which loads it when a property is first read. The build resolves `node:` imports
 * to this. The proxy is the prototype, because esbuild copies a module's own properties but keeps its prototype.
 */
export function lazyBuiltin(name: keyof Builtins): object {
  let loaded: object | undefined;
  const get = (_target: object, key: string | symbol): unknown => {
    // esbuild's import helper reads this marker at the start, which must not load the module.
    if (key === '__esModule') return undefined;
    loaded ??= builtin(name);
    return Reflect.get(loaded, key);
  };
  return Object.create(new Proxy({}, { get }));
}
