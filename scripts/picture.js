// Runs picture-scene.js in a pty and saves what the screen showed as docs/demo.svg, an animated picture.
import { writeFileSync } from 'node:fs';
import { spawn } from '@lydell/node-pty';
import xterm from '@xterm/headless';

const [COLUMNS, ROWS] = [82, 14];
const [CELL, LINE, PADDING] = [8.4, 19, 16];
const FRAME_MS = 80;
/** How many frames show the final screen before the animation starts again. */
const FINAL_FRAMES = 40;
/** The still frame is the first with this word. One target is then done, while the others and both downloads run. */
const STILL_WORD = 'compiled';
const PALETTE = ['#7d8590', '#ff7b72', '#3fb950', '#d29922', '#58a6ff', '#bc8cff', '#39c5cf', '#e6edf3'];

/** Converts a terminal row to SVG. Each word gets its own position, so that the viewer's font cannot shift the columns. */
function rowOf(line) {
  const words = [];
  for (let x = 0; x < COLUMNS; x++) {
    const cell = line.getCell(x);
    const text = cell.getChars().trim();
    const fill = PALETTE[cell.isDim() ? 0 : cell.isFgDefault() ? 7 : cell.getFgColor() % 8];
    const style = `fill="${fill}"${cell.isBold() ? ' font-weight="bold"' : ''}`;
    const last = words.at(-1);
    if (text && last?.style === style && last.x + last.text.length === x) last.text += text;
    else if (text) words.push({ x, text, style });
  }
  const escaped = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  const span = ({ x, text, style }) =>
    `<tspan x="${(x * CELL).toFixed(1)}" textLength="${(text.length * CELL).toFixed(1)}" ${style}>${escaped(text)}</tspan>`;
  return words.map(span).join('');
}

async function record(scene) {
  const terminal = new xterm.Terminal({ cols: COLUMNS, rows: ROWS, allowProposedApi: true });
  const env = { PATH: process.env.PATH, HOME: process.env.HOME, TERM: 'xterm-256color' };
  const pty = spawn(process.execPath, [scene], { cols: COLUMNS, rows: ROWS, env });
  const frames = [];
  const capture = () => {
    const { active } = terminal.buffer;
    return Array.from({ length: ROWS }, (_, y) => rowOf(active.getLine(active.baseY + y)));
  };
  terminal.write('\x1b[2m$\x1b[22m node release.mjs\r\n');
  pty.onData((data) => terminal.write(data));
  const timer = setInterval(() => frames.push(capture()), FRAME_MS);
  const { exitCode } = await new Promise((resolve) => pty.onExit(resolve));
  clearInterval(timer);
  if (exitCode !== 0) throw new Error(`${scene} exited with ${exitCode}`);
  await new Promise((resolve) => terminal.write('', resolve));
  return [...frames, ...Array(FINAL_FRAMES).fill(capture())];
}

const recorded = await record('scripts/picture-scene.js');
const still = recorded.findIndex((frame) => frame.some((row) => row.includes(STILL_WORD)));
if (still < 0) throw new Error(`no frame shows "${STILL_WORD}"`);
// The loop begins at the still frame, because a viewer that does not animate shows only the first.
const frames = [...recorded.slice(still), ...recorded.slice(0, still)];
const [width, height] = [COLUMNS * CELL + 2 * PADDING, ROWS * LINE + 2 * PADDING].map(Math.round);

// The frames are laid side by side, and a CSS animation moves them past the view one at a time.
// To keep the file small, each distinct row is defined once and referenced with <use>.
const rows = [...new Set(frames.flat())].filter(Boolean);
const use = (row, y) => row && `<use href="#r${rows.indexOf(row)}" y="${(y + 0.75) * LINE}"/>`;
const film = frames.map(
  (frame, index) =>
    `<g transform="translate(${index * width + PADDING} ${PADDING})">${frame.map(use).join('')}</g>`,
);

writeFileSync(
  'docs/demo.svg',
  `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">
<style>
text { font: 14px ui-monospace, Menlo, Consolas, "DejaVu Sans Mono", monospace }
#film { animation: play ${frames.length * FRAME_MS}ms steps(${frames.length}) infinite }
@keyframes play { to { transform: translateX(${-frames.length * width}px) } }
@media (prefers-reduced-motion) { #film { animation: none } }
</style>
<rect width="100%" height="100%" rx="8" fill="#0d1117"/>
<defs>${rows.map((row, index) => `<text id="r${index}">${row}</text>`).join('')}</defs>
<g id="film">${film.join('')}</g>
</svg>
`,
);
