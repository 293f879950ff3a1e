/** Whether this is Node itself. Bun and Deno offer its modules, but work differently underneath. */
export function isNode(): boolean {
  return !process.versions.bun && !process.versions.deno;
}

/** The native functions behind one of Node's modules, or `undefined` where they cannot be had without a warning. */
export function nativeBinding(name: 'fs' | 'spawn_sync'): Record<string, unknown> | undefined {
  const { binding } = process as { binding?: (name: string) => Record<string, unknown> };
  // Under --pending-deprecation the function is a wrapper of another name, which prints a warning.
  if (binding?.name !== 'binding' || !isNode()) return undefined;
  try {
    return binding(name);
  } catch {
    // The permission model forbids it.
    return undefined;
  }
}
