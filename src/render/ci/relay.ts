import type { CiName } from '../../model/style';
import { SERVICES } from '../../plain/ci/services';
import { Sink } from '../../terminal/streams/sink';
import type { NodeStream } from '../../terminal/streams/stream';
import type { Output } from '../output';

/** Writes commands for a CI service straight to its log, bypassing the renderer, which would defuse them. */
export class Relay {
  /** Whether to write GitHub's annotations and step summary. A logger that only produces events writes neither. */
  readonly annotates: boolean;
  readonly #service: CiName;
  readonly #sink: Sink;
  readonly #output: Output;

  constructor(service: CiName, stream: NodeStream, output: Output, annotates: boolean) {
    this.annotates = annotates && service === 'github';
    this.#service = service;
    this.#sink = new Sink(stream);
    this.#output = output;
  }

  /** Tells the service to hide `secret`, if it has a command for that. */
  mask(secret: string): void {
    const line = SERVICES[this.#service].mask?.(secret);
    if (line) this.write(line);
  }

  /** Writes one line as it is. */
  write(line: string): void {
    this.#output.screen.writePastDisplay(this.#sink, line);
  }
}
