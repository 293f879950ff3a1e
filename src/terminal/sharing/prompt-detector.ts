import { isExiting } from '../../runtime/exit';
import type { ForeignText } from './foreign-text';

/**
 * Tells from other code's writes whether a prompt is open. A prompt has stdin in raw mode, and has also left a line
 * unfinished, hidden the cursor or registered a menu's key listener. Raw mode alone is only a program that reads keys.
 */
export class PromptDetector {
  /** Whether other code has begun a line and not ended it. */
  midLine = false;
  readonly #input: NodeJS.ReadStream | undefined;
  #cursorHidden = false;
  #redrawn = false;
  /** A key listener that looked like a menu's, until its program went on to print ordinary lines. */
  #notAMenu: unknown;

  /** `input` is stdin, if it is the same terminal. */
  constructor(input: NodeJS.ReadStream | undefined) {
    this.#input = input;
  }

  /** Whether a line that is written now would land inside other code's output, unless a newline comes first. */
  get needsNewline(): boolean {
    return this.midLine || (this.#input?.isRaw === true && this.#menuListener() !== undefined);
  }

  /** Whether a prompt is open. At exit none is, because nobody can answer it any more. */
  isOpen(): boolean {
    if (!this.#input?.isRaw) {
      this.#cursorHidden = this.#redrawn = false;
      return false;
    }
    const menu = this.#menuListener();
    return !isExiting() && (this.midLine || this.#cursorHidden || (menu !== undefined && menu !== this.#notAMenu));
  }

  /** Records what a write by other code has done to the terminal. */
  record({ endsMidLine, hidesCursor, redraws }: ForeignText): void {
    this.midLine = endsMidLine ?? this.midLine;
    this.#cursorHidden = hidesCursor ?? this.#cursorHidden;
    this.#redrawn ||= redraws;
    if (endsMidLine === false && !this.#cursorHidden && !this.#redrawn) this.#notAMenu = this.#menuListener();
  }

  /** Forgets the recorded writes. */
  reset(): void {
    this.midLine = this.#cursorHidden = this.#redrawn = false;
  }

  /** Finds a menu that was drawn before we watched: @inquirer and clack add a key listener beside readline's own. */
  #menuListener(): unknown {
    const listeners = this.#input?.listeners('keypress') ?? [];
    const isReadline = ({ name }: { name: string }): boolean => /^onkeypress$/i.test(name);
    return listeners.length > 1 ? listeners.find(isReadline) : undefined;
  }
}
