import type { SpinnerName } from 'cli-spinners';
import { paint, stripStyles } from '../format/ansi';
import { every } from '../runtime/timers';
import { Toggle } from '../runtime/toggle';
import { paintNameOf } from './colors';
import { framesFor, isInterval } from './frames';
import { lineOf, partsOf } from './line';
import { type Ending, OraRow } from './row';
import type {
  Color,
  Options,
  Ora,
  PersistOptions,
  PrefixTextGenerator,
  Spinner,
  SuffixTextGenerator,
} from './types';

const SYMBOLS: Record<Ending, readonly [color: Color, symbol: string, ascii: string]> = {
  success: ['green', '✔', '+'],
  error: ['red', '✖', 'x'],
  warning: ['yellow', '⚠', '!'],
  info: ['blue', 'ℹ', 'i'],
};

/** ora's interface, implemented on one of this library's rows. */
export class OraSpinner implements Ora {
  readonly stream: NodeJS.WritableStream;
  readonly #row: OraRow;
  readonly #texts = {
    text: '',
    prefixText: '' as string | PrefixTextGenerator,
    suffixText: '' as string | SuffixTextGenerator,
  };
  #spinner: Spinner;
  #interval: number | undefined;
  #color: Color | false | undefined;
  #indent = 0;
  #enabled: boolean;
  #silent: boolean;
  #started = false;
  /** The index of the frame that `frame()` returned last, and the time when it first returned it. */
  #frame: { index: number; at: number } | undefined;
  /**
   * The spinner's own timer. The terminal's ticker animates the frames, so this one is needed only to
   * call text functions again, and to bring the line back after `clear()`.
   */
  readonly #refreshTimer = new Toggle(() => every(this.interval, () => this.#refresh()));

  constructor(options: Options) {
    this.#row = new OraRow(options);
    const { renderer, unicode, stream } = this.#row.settings;
    this.stream = stream as unknown as NodeJS.WritableStream;
    this.#enabled = typeof options.isEnabled === 'boolean' ? options.isEnabled : renderer === 'live';
    this.#silent = options.isSilent === true;
    this.#spinner = framesFor(options.spinner, unicode);
    this.interval = options.interval;
    this.color = 'color' in options ? options.color : 'cyan';
    this.indent = options.indent;
    this.text = options.text;
    this.prefixText = options.prefixText;
    this.suffixText = options.suffixText;
  }

  get text(): string {
    return this.#texts.text;
  }

  set text(text: string | undefined) {
    this.#texts.text = text === undefined ? '' : text;
    this.#refresh();
  }

  get prefixText(): string | PrefixTextGenerator {
    return this.#texts.prefixText;
  }

  set prefixText(text: string | PrefixTextGenerator | undefined) {
    this.#texts.prefixText = text === undefined ? '' : text;
    this.#refresh();
  }

  get suffixText(): string | SuffixTextGenerator {
    return this.#texts.suffixText;
  }

  set suffixText(text: string | SuffixTextGenerator | undefined) {
    this.#texts.suffixText = text === undefined ? '' : text;
    this.#refresh();
  }

  get color(): Color | false | undefined {
    return this.#color;
  }

  set color(color: Color | false | undefined) {
    paintNameOf(color); // Throws for an unknown colour.
    this.#color = color;
    this.#refresh();
  }

  get indent(): number {
    return this.#indent;
  }

  set indent(given: number | undefined) {
    const indent = given === undefined ? 0 : given;
    if (!Number.isSafeInteger(indent) || indent < 0)
      throw new Error('The `indent` option must be an integer from 0 and up');
    this.#indent = indent;
    this.#refresh();
  }

  get spinner(): Spinner {
    return this.#spinner;
  }

  set spinner(choice: SpinnerName | Spinner) {
    this.#spinner = framesFor(choice, this.#row.settings.unicode);
    this.#interval = this.#frame = undefined;
    this.#refresh();
  }

  get interval(): number {
    return this.#interval ?? this.#spinner.interval ?? 100;
  }

  set interval(interval: number | undefined) {
    if (!isInterval(interval)) throw new Error('The `interval` option must be a positive integer');
    this.#interval = interval;
    // A refresh timer that is running has the old interval.
    this.#refreshTimer.set(false);
    this.#refresh();
  }

  get isSpinning(): boolean {
    return this.#started && !this.#row.cancelled;
  }

  get isEnabled(): boolean {
    return this.#enabled && !this.#silent;
  }

  set isEnabled(enabled: boolean) {
    this.#enabled = checkSwitch('isEnabled', enabled);
    this.#refresh();
  }

  get isSilent(): boolean {
    return this.#silent;
  }

  set isSilent(silent: boolean) {
    this.#silent = checkSwitch('isSilent', silent);
    this.#refresh();
  }

  start(text?: string): this {
    if (text !== undefined) this.text = text;
    if (this.isSpinning || this.#silent) return this;
    if (this.#enabled) {
      this.render();
      this.#started = true;
      this.#refreshTimer.set(this.#hasFunctions);
    } else {
      const line = lineOf(this.#indent, this.text ? '-' : '', partsOf(this.#texts));
      if (line.trim() !== '') this.#row.persist(line, 'info');
    }
    return this;
  }

  stop(): this {
    this.#markStopped();
    this.#row.hide();
    return this;
  }

  succeed(text?: string): this {
    return this.conclude('success', { text });
  }

  fail(text?: string): this {
    return this.conclude('error', { text });
  }

  warn(text?: string): this {
    return this.conclude('warning', { text });
  }

  info(text?: string): this {
    return this.conclude('info', { text });
  }

  stopAndPersist(options?: PersistOptions): this {
    return this.conclude('info', { ...options, symbol: options?.symbol ?? ' ' });
  }

  clear(): this {
    if (!this.isEnabled || !this.#row.shown) return this;
    this.#row.hide();
    this.#refreshTimer.set(this.#started);
    return this;
  }

  render(): this {
    const look = {
      frames: this.#spinner.frames,
      interval: this.interval,
      color: paintNameOf(this.#color),
      indent: this.#indent,
    };
    if (this.isEnabled) this.#row.show({ ...look, ...partsOf(this.#texts) });
    return this;
  }

  frame(): string {
    const { frames } = this.#spinner;
    if (!this.#frame || Date.now() - this.#frame.at >= this.interval) {
      this.#frame = { index: ((this.#frame?.index ?? -1) + 1) % frames.length, at: Date.now() };
    }
    const symbol = paint(this.#row.settings, paintNameOf(this.#color), frames[this.#frame.index] ?? '');
    return lineOf(this.#indent, symbol, partsOf(this.#texts));
  }

  /** Stops the spinner and leaves a final line. `ending` decides the line's level and its default symbol. */
  conclude(ending: Ending, given: PersistOptions): this {
    if (this.#silent) return this.stop();
    const { settings } = this.#row;
    const [color, ...symbols] = SYMBOLS[ending];
    const symbol = String(given.symbol ?? paint(settings, color, symbols[settings.unicode ? 0 : 1]));
    const { text, prefixText, suffixText } = this.#texts;
    this.#markStopped();
    try {
      const parts = partsOf({
        text: given.text ?? text,
        prefixText: given.prefixText ?? prefixText,
        suffixText: given.suffixText ?? suffixText,
      });
      this.#row.persist(lineOf(this.#indent, this.#enabled ? symbol : stripStyles(symbol), parts), ending);
    } finally {
      this.#row.hide();
    }
    return this;
  }

  get #hasFunctions(): boolean {
    return typeof this.prefixText === 'function' || typeof this.suffixText === 'function';
  }

  #markStopped(): void {
    this.#started = false;
    this.#frame = undefined;
    this.#refreshTimer.set(false);
  }

  /** Redraws a running spinner. If a text function throws, it stops, as in ora: a timer has no caller to throw to. */
  #refresh(): void {
    this.#refreshTimer.set(this.isSpinning && this.#hasFunctions);
    try {
      if (this.isSpinning) this.render();
    } catch {
      this.stop();
    }
  }
}

function checkSwitch(name: string, value: boolean): boolean {
  if (typeof value !== 'boolean') throw new TypeError(`The \`${name}\` option must be a boolean`);
  return value;
}
