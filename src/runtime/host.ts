/** Whether this is Node itself. Bun and Deno offer its modules, but work differently underneath. */
export function isNode(): boolean {
  return !process.versions.bun && !process.versions.deno;
}
