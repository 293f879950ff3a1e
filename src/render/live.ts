import { SpinnerCoordinator } from '../terminal/coordinator';
import { PromptGate } from '../terminal/sharing/prompt-gate';
import { Sink } from '../terminal/streams/sink';
import type { NodeStream } from '../terminal/streams/stream';
import { type LineWriter, PlainDisplay } from './plain';

/** A coordinator for a terminal, with the plain display to fall back on. `streams` are all that lead to it. */
export function createCoordinator(stream: NodeStream, streams: readonly NodeStream[]): SpinnerCoordinator {
  return new SpinnerCoordinator(stream, streams, (gate) => new PlainDisplay(gate));
}

/** A writer for a plain log on a terminal, whose lines wait for prompts. */
export function createTerminalWriter(stream: NodeStream, streams: readonly NodeStream[]): LineWriter {
  const sink = new Sink(stream);
  return new PromptGate(streams, (text) => sink.write(text));
}
