import { EventEmitter } from 'node:events';
import { Unicode11Addon } from '@xterm/addon-unicode11';
import xterm from '@xterm/headless';
import { expect } from 'vitest';

const HUES = ['black', 'red', 'green', 'yellow', 'blue', 'magenta', 'cyan', 'white'];

/** An emulated terminal, and a stream that leads to it. */
export class Screen extends EventEmitter {
  isTTY = true;
  writes = [];

  constructor(columns = 60, rows = 12) {
    super();
    this.columns = columns;
    this.rows = rows;
    this.terminal = new xterm.Terminal({
      cols: columns,
      rows,
      scrollback: 20_000,
      convertEol: true,
      allowProposedApi: true,
    });
    this.terminal.loadAddon(new Unicode11Addon());
    this.terminal.unicode.activeVersion = '11';
  }

  write(chunk, ...rest) {
    this.writes.push(chunk);
    // The public write() waits for a timer, and the tests fake those.
    this.terminal._core._inputHandler.parse(chunk);
    rest.find((argument) => typeof argument === 'function')?.();
    return true;
  }

  resize(columns, rows) {
    this.terminal.resize(columns, rows);
    Object.assign(this, { columns, rows }).emit('resize');
  }

  get buffer() {
    return this.terminal.buffer.active;
  }

  /** Scrollback and screen, row by row as a person sees them. */
  get all() {
    return this.#rows(0);
  }

  /** The screen without its scrollback. */
  get visible() {
    return this.#rows(this.buffer.baseY);
  }

  /** Scrollback and screen, with wrapped rows joined. */
  get lines() {
    const lines = [];
    for (let y = 0; y < this.buffer.length; y++) {
      const row = this.buffer.getLine(y);
      lines.push((row.isWrapped ? (lines.pop() ?? '') : '') + row.translateToString(true));
    }
    return withoutBlankEnd(lines);
  }

  get text() {
    return this.lines.join('\n');
  }

  get cursorHidden() {
    return this.terminal._core.coreService.isCursorHidden;
  }

  /** Whether the process could die now: cursor visible at column 0 of an empty row, wrapping on, no colour open. */
  get fitToDieIn() {
    const { modes, _core } = this.terminal;
    const below = this.#rows(this.buffer.baseY + this.buffer.cursorY);
    const plain = _core._inputHandler._curAttrData.isAttributeDefault();
    const sane = modes.wraparoundMode && !modes.synchronizedOutputMode && this.buffer.type === 'normal';
    return !this.cursorHidden && this.buffer.cursorX === 0 && below.length === 0 && plain && sane;
  }

  /** A row with its colours spelled out: `<cyan>•</> building`. */
  styled(y) {
    const row = this.buffer.getLine(y);
    let text = '';
    let open = '';
    for (let x = 0; x < row.length && (row.getCell(x).getChars() || row.getCell(x).getWidth() === 0); x++) {
      const cell = row.getCell(x);
      const hue = !cell.isFgDefault() && HUES[cell.getFgColor() % 8] + (cell.getFgColor() > 7 ? 'Bright' : '');
      const style = [cell.isBold() && 'bold', cell.isDim() && 'dim', hue].filter(Boolean).join(' ');
      if (style !== open) text += (open && '</>') + (style && `<${style}>`);
      open = style;
      text += cell.getChars();
    }
    return text + (open && '</>');
  }

  #rows(from) {
    const rows = [];
    for (let y = from; y < this.buffer.length; y++)
      rows.push(this.buffer.getLine(y).translateToString(true, 0, this.terminal.cols));
    return withoutBlankEnd(rows);
  }
}

/** Compares a long log. A failure shows the first line that differs, with those around it, and not the whole log. */
export function expectLines(lines, expected) {
  const differing = expected.findIndex((line, index) => line !== lines[index]);
  const first = differing < 0 ? expected.length : differing;
  const around = (all) => all.slice(Math.max(0, first - 3), first + 4);
  expect(around(lines), `line ${first + 1} of ${lines.length}, with ${expected.length} expected`).toEqual(
    around(expected),
  );
}

function withoutBlankEnd(rows) {
  const trimmed = rows.map((row) => row.trimEnd());
  return trimmed.slice(0, trimmed.findLastIndex(Boolean) + 1);
}
