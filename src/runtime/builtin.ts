import { createRequire } from 'node:module';

interface Builtins {
  async_hooks: typeof import('node:async_hooks');
  child_process: typeof import('node:child_process');
  events: typeof import('node:events');
  fs: typeof import('node:fs');
  module: typeof import('node:module');
  stream: typeof import('node:stream');
  tty: typeof import('node:tty');
  util: typeof import('node:util');
  worker_threads: typeof import('node:worker_threads');
}

/** A module of Node's own, loaded when it is needed: importing them all would double our import time. */
export function builtin<Name extends keyof Builtins>(name: Name): Builtins[Name] {
  const id = `node:${name}`;
  // getBuiltinModule arrived in Node 20.16.
  return (process.getBuiltinModule?.(id) ?? createRequire(process.execPath)(id)) as Builtins[Name];
}
