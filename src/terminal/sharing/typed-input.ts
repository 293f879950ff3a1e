import { builtin } from '../../runtime/builtin';
import { guarded } from '../../runtime/faults';
import { outputOf } from '../../runtime/system-tool';
import type { Undo } from '../../runtime/timers';
import { terminalInput } from './keyboard';

/** A program that feeds the terminal without end must not keep a frame from being drawn. */
const MAX_READS = 1000;

/**
 * Throws away what is typed, for `discardInput`. The terminal stays in its line mode, so Ctrl-C works and a kill
 * leaves nothing to restore. Each line that can be read has moved the cursor down by its echo.
 */
export class TypedInput {
  readonly #input = terminalInput();
  readonly #buffer = Buffer.alloc(4096);
  #descriptor: number | undefined;
  #readingChildren = 0;
  #echoes: boolean | undefined;

  /** Whether it has been reading since the last `stop`. */
  get reading(): boolean {
    return this.#descriptor !== undefined;
  }

  /** Leaves the input to a child until the result is called. */
  leaveToChild(): Undo {
    this.#readingChildren++;
    return () => {
      this.#readingChildren--;
    };
  }

  /** Throws away the lines typed since the last call, and returns how many rows their echo has added. */
  discard(): number {
    if (this.#hasOtherReader()) this.stop();
    else if (this.reading) {
      const lines = this.#readLines();
      if (lines > 0) this.#echoes ??= terminalEchoes();
      return this.#echoes ? lines : 0;
    } else {
      this.#descriptor = openTerminal();
      // Lines typed until now were echoed above the rows, so they have not moved them.
      this.#readLines();
    }
    return 0;
  }

  /** Throws away a line that was begun and not entered, and stops reading. */
  discardRestAndStop(): void {
    if (this.reading && this.#input && !this.#hasOtherReader()) {
      // A line without its Enter can be read only in raw mode.
      guarded(() => this.#input?.setRawMode(true));
      this.#readLines();
      guarded(() => this.#input?.setRawMode(false));
    }
    this.stop();
  }

  /** Stops reading, and leaves what is typed to whoever reads next. */
  stop(): void {
    const descriptor = this.#descriptor;
    if (descriptor === undefined) return;
    guarded(() => builtin('fs').closeSync(descriptor));
    this.#descriptor = this.#echoes = undefined;
  }

  #hasOtherReader(): boolean {
    const input = this.#input;
    const programReads = input && (input.isRaw || input.readableFlowing || input.listenerCount('readable') > 0);
    return this.#readingChildren > 0 || Boolean(programReads);
  }

  #readLines(): number {
    let lines = 0;
    try {
      for (let reads = 0; this.#descriptor !== undefined && reads < MAX_READS; reads++) {
        const length = builtin('fs').readSync(this.#descriptor, this.#buffer);
        for (const byte of this.#buffer.subarray(0, length)) if (byte === 0x0a) lines++;
      }
    } catch {
      // EAGAIN says that nothing more was typed, and EIO that the terminal is gone.
    }
    return lines;
  }
}

function openTerminal(): number | undefined {
  const { openSync, constants } = builtin('fs');
  try {
    return openSync('/dev/tty', constants.O_RDONLY | constants.O_NONBLOCK);
  } catch {
    // There is no controlling terminal, or this is Windows.
    return undefined;
  }
}

/** Whether typed text is echoed. After `stty -echo` it is not, and moving up to erase an echo would erase a real line. */
function terminalEchoes(): boolean {
  // stty gets a descriptor of its own, because a child would make ours blocking.
  const descriptor = openTerminal();
  if (descriptor === undefined) return false;
  const settings = outputOf('stty', ['-a'], descriptor);
  builtin('fs').closeSync(descriptor);
  return /\secho\s/.test(settings);
}
