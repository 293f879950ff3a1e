import { shared } from '../runtime/shared';

/** Takes a warning about a logger's set-up. */
export type Warn = (message: string) => void;

/** A variable as `parse` reads it. A wrong value is ignored, and passed to `warn` once. */
export function readVariable<T>(name: string, parse: (text: string) => T, warn: Warn): T | undefined {
  const text = process.env[name]?.trim();
  try {
    return text ? parse(text) : undefined;
  } catch (error) {
    const message = `${name} is ignored. ${(error as Error).message}`;
    const warned = shared('warned', () => new Set<string>());
    if (!warned.has(message)) warn(message);
    warned.add(message);
    return undefined;
  }
}
