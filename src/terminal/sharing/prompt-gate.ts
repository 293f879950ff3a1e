import { FRAME_MS } from '../../model/style';
import { isExiting, onExit } from '../../runtime/exit';
import { guarded } from '../../runtime/faults';
import { patch } from '../../runtime/patch';
import { every, type Undo } from '../../runtime/timers';
import { type NodeStream, stdioDescriptor } from '../streams/stream';
import { chunkOf, type ForeignText, readForeign } from './foreign-text';
import { terminalInput } from './keyboard';
import { beforeSignal } from './signals';

/** Past this many characters the lines are printed in spite of the prompt, so that memory stays flat. */
const MAX_WAITING = 4 * 1024 * 1024;

/**
 * Makes our lines wait while a prompt holds the terminal: its next repaint would erase them. A prompt has the input
 * in raw mode, and has left a line unfinished or hidden the cursor. Raw mode alone is only a program that takes keys.
 */
export class PromptGate {
  readonly #streams: readonly NodeStream[];
  readonly #write: (text: string) => void;
  readonly #input: NodeJS.ReadStream | undefined;
  #claims = 0;
  #midLine = false;
  #cursorHidden = false;
  #redrawn = false;
  /** The key listener that looked like a menu's, until its program went on to print ordinary lines. */
  #harmless: unknown;
  #waiting = '';
  #stopWatching: Undo | undefined;

  /** `write` reaches the terminal that `streams` lead to. */
  constructor(streams: readonly NodeStream[], write: (text: string) => void) {
    this.#streams = streams;
    this.#write = write;
    this.#input = streams.some((stream) => stream.isTTY && stdioDescriptor(stream)) ? terminalInput() : undefined;
  }

  /** Whether a prompt holds the terminal. */
  get held(): boolean {
    if (this.#claims > 0) return !isExiting();
    if (!this.#input?.isRaw) {
      this.#cursorHidden = this.#redrawn = false;
      return false;
    }
    const menu = this.#menuListener();
    return !isExiting() && (this.#midLine || this.#cursorHidden || (menu !== undefined && menu !== this.#harmless));
  }

  /** Writes `text`, now or once the prompt has closed. */
  write(text: string): void {
    if (this.held && this.#waiting.length < MAX_WAITING) {
      this.#waiting += text;
      this.#stopWatching ??= this.#watch();
      return;
    }
    this.#release();
    this.#write(text);
  }

  /** Writes what waits, if the prompt has closed. */
  poll(): void {
    if (this.#waiting !== '' && !this.held) this.#release();
  }

  /** Counts the terminal as held until the result is called, for a child that may ask. */
  claim(): Undo {
    this.#claims++;
    return () => {
      this.#claims--;
    };
  }

  /** Takes note of what somebody else writes. */
  saw({ endsMidLine, hidesCursor, redraws }: ForeignText): void {
    this.#midLine = endsMidLine ?? this.#midLine;
    this.#cursorHidden = hidesCursor ?? this.#cursorHidden;
    this.#redrawn ||= redraws;
    if (endsMidLine === false && !this.#cursorHidden && !this.#redrawn) this.#harmless = this.#menuListener();
  }

  /** Takes note that others' writes are no longer reported, so that what was seen of them goes stale. */
  lookAway(): void {
    if (!this.#stopWatching) this.#midLine = this.#cursorHidden = this.#redrawn = false;
  }

  /** A menu may have been drawn before we looked. @inquirer, clack and their like listen for keys beside a readline. */
  #menuListener(): unknown {
    const listeners = this.#input?.listeners('keypress') ?? [];
    const isReadline = ({ name }: { name: string }): boolean => /^onkeypress$/i.test(name);
    return listeners.length > 1 ? listeners.find(isReadline) : undefined;
  }

  #watch(): Undo {
    const watchWrites = (stream: NodeStream): Undo =>
      patch(stream, 'write', (proceed, args) => {
        const chunk = chunkOf(args);
        // Only before a write: after one, the prompt may be in the middle of its next frame.
        guarded(() => this.poll());
        if (chunk !== undefined) this.saw(readForeign(chunk));
        return proceed();
      });
    const release = (): void => this.#release();
    const undos = [
      ...this.#streams.map(watchWrites),
      every(FRAME_MS, () => this.poll()),
      onExit(release),
      beforeSignal(release),
    ];
    return () => {
      for (const undo of undos) undo();
    };
  }

  #release(): void {
    if (this.#waiting === '') return;
    const cutsIn = this.#midLine || (this.#input?.isRaw && this.#menuListener() !== undefined);
    const text = (cutsIn ? '\n' : '') + this.#waiting;
    this.#stopWatching?.();
    this.#stopWatching = undefined;
    this.#waiting = '';
    this.lookAway();
    this.#write(text);
  }
}
