import type { Undo } from '../runtime/timers';
import { freshLine } from './drawing/codes';
import { type Occupant, RULES, type Rules } from './occupant';
import type { Overlay } from './overlay';
import { Neighbours } from './sharing/neighbours';
import { TerminalWriter } from './sharing/terminal-writer';
import type { Size } from './streams/device';
import type { NodeStream } from './streams/stream';

/** The occupants that announce when they take the terminal and when they give it back. */
export type Borrower = 'suspended' | 'child';

/** Knows who has the terminal, and writes what the screen has drawn in the way that this occupant allows. */
export class SharedTerminal {
  readonly writer: TerminalWriter;
  readonly neighbours: Neighbours;
  /** Whether the running rows have been moved to the plain display because of a neighbour. */
  hasNeighbour = false;
  /** The dashboard, while it is open. */
  overlay: Overlay | undefined;
  readonly #loans: Record<Borrower, number> = { suspended: 0, child: 0 };

  /** Writes to `stream`. `streams` are all that lead to the same terminal. */
  constructor(stream: NodeStream, streams: readonly NodeStream[]) {
    this.writer = new TerminalWriter(stream, streams);
    this.neighbours = new Neighbours(stream);
  }

  /** Who has the terminal. */
  get occupant(): Occupant {
    if (this.hasNeighbour) return 'neighbour';
    if (this.isLentTo('suspended')) return 'suspended';
    if (this.isLentTo('child')) return 'child';
    if (this.overlay) return 'overlay';
    if (this.writer.midLine) return 'unfinishedLine';
    return this.writer.isPromptOpen() ? 'prompt' : 'us';
  }

  /** The rules for the present occupant. */
  get rules(): Rules {
    return RULES[this.occupant];
  }

  /** Whether `borrower` has taken the terminal, even if an occupant of higher priority has it too. */
  isLentTo(borrower: Borrower): boolean {
    return this.#loans[borrower] > 0;
  }

  /** Records that `borrower` has the terminal, until the result is called. */
  lendTo(borrower: Borrower): Undo {
    this.#loans[borrower]++;
    return () => {
      this.#loans[borrower]--;
      // The Enter that ended a prompt may have passed unseen. Drawing starts on a fresh line in any case.
      if (this.rules.line !== 'freshLine') this.writer.endLine();
    };
  }

  /** Writes text that changes lines of ours. It does not wait for a prompt, which could not be drawn below stale rows. */
  rewrite(text: string): void {
    if (text !== '' && !this.overlay?.divert(text, 'ours')) this.writer.writeNow(text);
  }

  /** Writes `lines` below whatever others have written, or holds them for a prompt. `modeCodes` never wait for one. */
  append(lines: string, modeCodes: string, size: Size): void {
    const { writer } = this;
    const waits = writer.isPromptOpen();
    let start = '';
    if (writer.midLine && !waits) {
      // An unfinished line that is no prompt may never end, so our own lines end it.
      start = '\n';
      writer.endLine();
    } else if (this.rules.line === 'freshLine' && size.known) start = freshLine(size.columns);

    if (!waits) this.rewrite(start + lines + modeCodes);
    else if (!this.overlay?.divert(start + lines + modeCodes, 'ours')) {
      writer.write(start + lines);
      if (modeCodes !== '') writer.writeNow(modeCodes);
    }
  }
}
