import { Secrets } from '../format/secrets';
import type { LogEvent, Renderer } from '../model/event';
import { type LineWriter, PlainDisplay } from '../plain/plain';
import { entryOf, shared } from '../runtime/shared';
import { SpinnerCoordinator } from '../terminal/coordinator';
import { TerminalWriter } from '../terminal/sharing/terminal-writer';
import { streamsOfTerminal } from '../terminal/streams/device';
import { parentDisplay, parentTeeLevel } from '../terminal/streams/nesting';
import { Sink } from '../terminal/streams/sink';
import { type OutputStream, stdioDescriptor } from '../terminal/streams/stream';
import { Destination } from './destination';
import { type Display, OPEN_DISPLAY, type TerminalRenderer } from './display';
import { Grouping } from './grouping';
import { jsonWriter, postsToPort } from './json';
import { Output } from './output';
import { createTee } from './tee';

/** The renderers that have a name. */
export const RENDERER_NAMES = ['auto', 'live', 'plain', 'silent', 'json'] as const;

/** The name of a renderer. */
export type RendererName = (typeof RENDERER_NAMES)[number];

/** A renderer after `auto` has been resolved. */
export type ChosenRenderer = Exclude<RendererName, 'auto'> | Renderer | TerminalRenderer;

/** Whether the renderer draws on the terminal itself, as the dashboard does, rather than receiving events. */
export function wantsTerminal(renderer: unknown): renderer is TerminalRenderer {
  return typeof renderer === 'object' && renderer !== null && OPEN_DISPLAY in renderer;
}

/** The output for this renderer on this stream. Loggers with the same renderer and stream share one, unless it is silent. */
export function openOutput(renderer: ChosenRenderer, stream: OutputStream): Output {
  const secrets = sharedFor('secrets', isStdio(stream) ? process : stream, () => new Secrets());
  const withDisplay = (display: Display): Output => new Output(new Destination(display, { stream }), secrets);
  if (renderer === 'silent') return new Output(new Destination(undefined), secrets);
  if (renderer === 'plain')
    return sharedFor('plain', stream, () => withDisplay(new Grouping(new PlainDisplay(writerFor(stream)))));
  if (renderer === 'json') return sharedFor('json', stream, () => jsonOutput(stream, secrets));
  if (renderer !== 'live' && !wantsTerminal(renderer))
    return sharedFor('custom', renderer, () => customOutput(renderer, secrets));

  const streams = streamsOfTerminal(stream);
  const createCoordinator = (): SpinnerCoordinator => new SpinnerCoordinator(stream, streams);
  const coordinator = sharedFor('coordinator', streams[0] ?? stream, createCoordinator);
  if (renderer === 'live') return sharedFor('live', coordinator, () => withDisplay(new Grouping(coordinator)));
  return sharedFor('custom', renderer, () => withDisplay(renderer[OPEN_DISPLAY](coordinator)));
}

/** A parent that has tees gets each row twice, so that its screen shows just what it would have without them. */
function jsonOutput(stream: OutputStream, secrets: Secrets): Output {
  const sink = new Sink(stream);
  const teeLevel = isStdio(stream) ? parentTeeLevel(stream) : undefined;
  const screen = new Destination(undefined, { stream, eventsAreStored: parentDisplay(stream) !== 'live' });
  screen.listen(jsonWriter(sink, teeLevel && 'screen'));
  const output = new Output(screen, secrets);
  if (teeLevel) output.addTee(createTee(sink, teeLevel, 'json', 'tees')[0]);
  return output;
}

/** If there is a log file, a worker posts each row twice as well, for the screen and for the tees of whoever attaches it. */
function customOutput(renderer: Renderer, secrets: Secrets): Output {
  const output = new Output(new Destination(undefined), secrets);
  if (!postsToPort(renderer) || !process.env.BULLETS_LOG_FILE) {
    output.subscribe((event) => renderer.render(event));
    return output;
  }
  const postFor = (only: 'screen' | 'tees') => (event: LogEvent) => renderer.render({ ...event, only } as LogEvent);
  const tee = new Destination(undefined, { tee: { level: 'debug', writer: {} }, eventsAreStored: true });
  tee.listen(postFor('tees'));
  output.subscribe(postFor('screen'));
  output.addTee(tee);
  return output;
}

/** Whether `stream` is stdout or stderr. In a worker thread those have no descriptor. */
export function isStdio(stream: OutputStream): boolean {
  return stdioDescriptor(stream) !== undefined || stream.constructor?.name === 'WritableWorkerStdio';
}

function writerFor(stream: OutputStream): LineWriter {
  return stream.isTTY ? new TerminalWriter(stream, streamsOfTerminal(stream)) : new Sink(stream);
}

/** The one value of this kind for `key`, among all copies of the package. */
function sharedFor<T>(kind: string, key: object, create: () => T): T {
  const values = shared(kind, () => new WeakMap<object, T>());
  return entryOf(values, key, create);
}
