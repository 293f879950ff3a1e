// Prints what each library leaves on a 60×12 terminal in the situations of docs/comparison.md.
import { join } from 'node:path';
import { spawn } from '@lydell/node-pty';
import xterm from '@xterm/headless';
import { env, here, node } from '../peers.js';

const SIZE = { cols: 60, rows: 12 };
const SHOWN_LINES = 8;

async function screenOf(library, situation) {
  const terminal = new xterm.Terminal({ ...SIZE, allowProposedApi: true });
  const pty = spawn('sh', ['-c', `"$0" "$1" ${library} ${situation}`, node, join(here, 'compare/job.js')], {
    ...SIZE,
    env,
  });
  let output = '';
  pty.onData((data) => {
    output += data;
  });
  await new Promise((resolve) => pty.onExit(resolve));
  await new Promise((resolve) => terminal.write(output, resolve));
  const { active } = terminal.buffer;
  const lines = Array.from({ length: active.length }, (_, y) => active.getLine(y).translateToString(true)).filter(
    Boolean,
  );
  const frames = lines.filter((line) => /[\u2800-\u28ff]/.test(line)).length;
  const cursor = output.lastIndexOf('\x1b[?25l') > output.lastIndexOf('\x1b[?25h') ? ', cursor hidden' : '';
  return `${lines.length} lines, ${frames} stale${cursor}${lines.length > SHOWN_LINES ? '' : `: ${lines.join(' / ')}`}`;
}

for (const situation of ['many', 'console', 'child', 'console | cat', 'exit', 'kill']) {
  console.log(situation);
  for (const library of ['bullets-log', 'ora', 'listr2', 'tasuku'])
    console.log(`  ${library.padEnd(12)}${await screenOf(library, situation)}`);
}
