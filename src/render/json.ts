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

/** A renderer that posts each event to `port`, for `attach()` on the other side. */
export function toPort(port: { postMessage(event: LogEvent): void } | null): Renderer {
  if (typeof port?.postMessage !== 'function')
    throw invalid('port', port, 'a MessagePort, such as parentPort in a worker');
  return {
    render(event) {
      try {
        port.postMessage(event);
      } catch (error) {
        // Our events must be clonable. Any other error comes from the port, and is as quiet as a closed stream.
        if ((error as Error | undefined)?.name === 'DataCloneError') reportFault(error);
      }
    },
  };
}
