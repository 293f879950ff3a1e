import { shared } from '../runtime/shared';

/** Receives a warning about a logger's options or environment variables. */
export type Warn = (message: string) => void;

/** Reads an environment variable with `parse`. An invalid value is ignored, and reported once, to the first `warn` that is given. */
export function readVariable<T>(name: string, parse: (text: string) => T, warn: Warn | undefined): T | undefined {
  const text = process.env[name]?.trim();
  try {
    return text ? parse(text) : undefined;
  } catch (error) {
    if (!warn) return undefined;
    const message = `${name} is ignored. ${(error as Error).message}`;
    const warned = shared('warned', () => new Set<string>());
    if (!warned.has(message)) warn(message);
    warned.add(message);
    return undefined;
  }
}
