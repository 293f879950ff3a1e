import { paint } from '../../format/ansi';
import { alignBars } from '../../format/figures';
import { formatLine, joinNames } from '../../format/line';
import { formatRunning, startOf } from '../../format/running';
import { ellipsisOf } from '../../format/theme';
import { clip, expandTabs } from '../../format/width';
import type { RowView } from '../../model/row-view';
import type { Style } from '../../model/style';
import type { Size } from '../../terminal/streams/device';
import type { Board } from './board';

/** How to show a board. */
export interface View {
  readonly title: string;
  readonly messages: number;
  readonly style: Style;
  /** The first row of the tree that is shown; `undefined` follows the running rows. */
  readonly top: number | undefined;
}

/** One screen of the dashboard, and which part of the tree it shows. */
export interface Page {
  readonly lines: string[];
  readonly top: number;
  readonly treeHeight: number;
}

/** Formats the title, the tree, the messages and the keys, a line for each row. A short terminal gets only the tree. */
export function formatPage(board: Board, view: View, { columns, rows }: Size, now: number): Page {
  const { style } = view;
  const dim = (text: string): string => paint(style, 'dim', text);
  const paneHeight = Math.min(view.messages, Math.floor((rows - 3) / 3));
  const framed = rows >= 4;
  const treeHeight = rows - (framed ? 2 : 0) - (paneHeight > 0 ? paneHeight + 1 : 0);

  const tree = board.tree();
  const firstBusy = tree.findIndex((row, index) => row.running && tree[index + 1]?.parent !== row);
  const top = Math.max(0, Math.min(view.top ?? firstBusy - Math.floor(treeHeight / 3), tree.length - treeHeight));
  const window = tree.slice(top, top + treeHeight);
  const running = window.filter((row) => row.running);
  alignBars(running, board.barColumns, now);
  const formatRow = (row: RowView): string =>
    row.running ? (formatRunning(row, columns, now, board.barColumns.get(row))[0] ?? '') : formatFinished(row);
  const lines = filled(window.map(formatRow), treeHeight);

  if (paneHeight > 0) {
    const rule = style.unicode ? '─' : '-';
    const messages = board.messages.slice(-paneHeight).map(formatMessage);
    lines.push(dim(`${rule.repeat(2)} messages `.padEnd(columns, rule)), ...filled(messages, paneHeight));
  }
  if (framed) {
    const failed = board.failed > 0 ? `, ${paint(style, style.colors.error, `${board.failed} failed`)}` : '';
    const waiting = [...board.queues].reduce((sum, { size }) => sum + size, 0);
    const title = view.title && `${paint(style, 'bold', view.title)}  `;
    const place = tree.length > treeHeight ? `  ${top + 1}-${top + window.length} of ${tree.length}` : '';
    const queued = waiting > 0 ? `${waiting} waiting, ` : '';
    lines.unshift(`${title}${board.running.size} running, ${queued}${board.done} done${failed}`);
    lines.push(dim(`${style.unicode ? '↑↓ ' : ''}j/k scroll  q leave${place}`));
  }
  return { lines: lines.map((line) => clip(line, columns, ellipsisOf(style))), top, treeHeight };
}

/** A finished row's first line. Its output is left out: it can be megabytes, and this runs at every frame. */
function formatFinished(row: RowView): string {
  return firstLine(formatLine({ ...row, output: undefined, detail: undefined }));
}

function formatMessage(message: RowView | string): string {
  if (typeof message === 'string') return expandTabs(firstLine(message));
  const label = message.parent ? joinNames(message.parent, message.within) : message.within;
  return firstLine(formatLine({ ...message, depth: 0 }, label));
}

function firstLine(text: string): string {
  return startOf(text.split('\n', 1)[0] ?? '');
}

function filled(lines: string[], height: number): string[] {
  return Array.from({ length: height }, (_, index) => lines[index] ?? '');
}
