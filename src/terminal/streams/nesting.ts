import { LEVELS, type Level } from '../../model/level';
import { isOneOf } from '../../model/validate';
import { builtin } from '../../runtime/builtin';
import type { NodeStream } from './stream';

/**
 * The value of `BULLETS_RENDERER` that asks for JSON on one stream only. Its spelling tells it from a user's own
 * `json`, which holds for any stream. Releases up to 0.3 ignore letter case, so their rows still arrive.
 */
const JSON_ON_ONE_STREAM = 'Json';

/** The variables that ask a child for events wherever it writes. `display` comes from `describeParent`. */
export function askForEvents(display: string): NodeJS.ProcessEnv {
  return { BULLETS_RENDERER: 'json', BULLETS_NESTED: display };
}

/** The variables that ask a child and its descendants for events, but only on the pipe that `descriptor` writes to. */
export function askForEventsOn(descriptor: number, display: string): NodeJS.ProcessEnv {
  // On Windows a pipe has no inode, so a descendant could not tell it from another.
  if (process.platform === 'win32') return {};
  return {
    BULLETS_RENDERER: JSON_ON_ONE_STREAM,
    BULLETS_NESTED: display,
    BULLETS_NESTED_STREAM: identityOf(descriptor),
  };
}

/** The variables that keep a child from inheriting a request for events that was made of this process. */
export function askForNoEvents(): NodeJS.ProcessEnv {
  const inherited = process.env.BULLETS_RENDERER;
  const renderer = inherited === 'json' || inherited === JSON_ON_ONE_STREAM ? undefined : inherited;
  return { BULLETS_RENDERER: renderer, BULLETS_NESTED: undefined, BULLETS_NESTED_STREAM: undefined };
}

/** Whether `BULLETS_RENDERER` is meant for `stream`. A parent's request is not meant for a file or a test's pipe. */
export function rendererVariableApplies(stream: NodeStream): boolean {
  return process.env.BULLETS_RENDERER !== JSON_ON_ONE_STREAM || mayReachParent(stream);
}

/** The parent's display, `live` or `plain`, if a parent reads events from `stream`. */
export function parentDisplay(stream: NodeStream): string | undefined {
  return mayReachParent(stream) ? process.env.BULLETS_NESTED?.split('+')[0] : undefined;
}

/**
 * The value of `BULLETS_NESTED`: our display, and the lowest level of our tees if we have any, as in `live+debug`.
 * They share one variable, because older releases replace this one for their children and would pass any other on.
 */
export function describeParent(display: 'live' | 'plain', teeLevel: Level | undefined): string {
  return teeLevel ? `${display}+${teeLevel}` : display;
}

/** The lowest level of the parent's tees, if a parent that has any reads events from `stream`. */
export function parentTeeLevel(stream: NodeStream): Level | undefined {
  const level = process.env.BULLETS_NESTED?.split('+')[1];
  return isOneOf(level, LEVELS) && mayReachParent(stream) ? level : undefined;
}

function mayReachParent(stream: NodeStream): boolean {
  const wanted = process.env.BULLETS_NESTED_STREAM;
  if (!wanted) return true;
  // A worker's stdout and stderr have no descriptor, but the main thread passes their text on to its own.
  const descriptor = stream.fd ?? (stream === process.stderr ? 2 : stream === process.stdout ? 1 : undefined);
  return descriptor !== undefined && identityOf(descriptor) === wanted;
}

/** The device and inode of a pipe, which are the same in every process that has it open. */
function identityOf(descriptor: number): string | undefined {
  try {
    const stats = builtin('fs').fstatSync(descriptor, { bigint: true });
    return stats.isFIFO() ? `${stats.dev}:${stats.ino}` : undefined;
  } catch {
    // The descriptor is closed.
    return undefined;
  }
}
