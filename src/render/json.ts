import type { LogEvent, Renderer } from '../model/event';
import { invalid } from '../model/validate';
import { reportFault } from '../runtime/faults';
import type { OutputStream } from '../terminal/streams/stream';

/** The JSON renderer: a listener that writes one event a line. `only` says which of a parent's destinations they are for. */
export function jsonWriter(sink: OutputStream, only?: 'screen' | 'tees'): (event: LogEvent) => void {
  // CI services run `##[`, `##vso[` and the like anywhere in a line. The escaped form parses to the same string.
  return (event) =>
    sink.write(`${JSON.stringify(only ? { ...event, only } : event).replace(/##(?=\w*\[)/g, '#\\u0023')}\n`);
}

/** Marks the renderers that `toPort` makes. It is registered, because the logger may come from another copy of the package. */
const POSTS = Symbol.for('bullets-log.posts');

/** Whether a renderer's events go to `attach()` in another thread. */
export function postsToPort(renderer: Renderer): boolean {
  return POSTS in renderer;
}

/** A renderer that posts each event to `port`, for `attach()` on the other side. */
export function toPort(port: { postMessage(event: LogEvent): void } | null): Renderer {
  if (typeof port?.postMessage !== 'function')
    throw invalid('port', port, 'a MessagePort, such as parentPort in a worker');
  const renderer: Renderer = {
    render(event) {
      try {
        port.postMessage(event);
      } catch (error) {
        // Our events must be clonable. Any other error comes from the port, and is as quiet as a closed stream.
        if ((error as Error | undefined)?.name === 'DataCloneError') reportFault(error);
      }
    },
  };
  return Object.defineProperty(renderer, POSTS, { value: true });
}
