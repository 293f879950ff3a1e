// Measures this package beside its peers: `npm run bench`, or `npm run bench -- start line` for some cases.
import { execFileSync } from 'node:child_process';
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { spawn } from '@lydell/node-pty';
import { env, here, node } from './peers.js';
import { CASES } from './plan.js';

const ROUNDS = 9;
const folder = mkdtempSync(join(tmpdir(), 'bullets-bench-'));
const resultFile = join(folder, 'result');

async function measure({ name, pty, figure = (result) => result }, contender) {
  const args = ['--expose-gc', join(here, 'cases', `${name}.js`), contender, resultFile];
  let output = '';
  rmSync(resultFile, { force: true });
  if (pty) {
    const terminal = spawn(node, args, { cols: 100, rows: 30, env });
    terminal.onData((data) => {
      output += data;
    });
    await new Promise((resolve) => terminal.onExit(resolve));
  } else {
    // stderr goes to the file too, because some peers behave differently when it is a terminal.
    const file = openSync(join(folder, 'stdout'), 'w');
    execFileSync(node, args, { env, stdio: ['ignore', file, file] });
    closeSync(file);
  }
  return figure(JSON.parse(readFileSync(resultFile, 'utf8')), output);
}

const short = (number) => Number(number.toPrecision(3)).toLocaleString('en', { maximumFractionDigits: 4 });
const verdict = (holds) => (holds ? 'holds' : 'MISSED');

async function runCase(plan) {
  const { title, unit, contenders, targets = [], limit } = plan;
  const rounds = Number(process.env.ROUNDS ?? plan.rounds ?? ROUNDS);
  const figures = Object.fromEntries(contenders.map((contender) => [contender, []]));
  // The contenders take turns, so that a slow period of the machine affects them all alike.
  for (let round = 0; round < rounds; round++) {
    for (const contender of round % 2 ? contenders.toReversed() : contenders)
      figures[contender].push(await measure(plan, contender));
  }
  for (const list of Object.values(figures)) list.sort((a, b) => a - b);
  const median = (contender) => figures[contender][Math.floor(rounds / 2)];

  console.log(`\n${title} (median of ${rounds}, and range)`);
  for (const [contender, list] of Object.entries(figures)) {
    const bound = limit === undefined ? '' : `  at most ${limit}: ${verdict(median(contender) <= limit)}`;
    console.log(
      `  ${contender.padEnd(42)}${short(median(contender)).padStart(8)} ${unit}  (${short(list[0])} to ${short(list.at(-1))})${bound}`,
    );
  }
  for (const [contender, other, most] of targets) {
    const ratio = median(contender) / median(other);
    console.log(`  ${contender} / ${other} = ${short(ratio)}, at most ${short(most)}: ${verdict(ratio <= most)}`);
  }
}

const peers = Object.keys(JSON.parse(readFileSync(join(here, 'package.json'), 'utf8')).dependencies);
const versionOf = (peer) =>
  JSON.parse(readFileSync(join(here, 'node_modules', peer, 'package.json'), 'utf8')).version;
console.log(`Node ${String(execFileSync(node, ['--version'])).trim()}, ${cpus().length} × ${cpus()[0]?.model}`);
console.log(peers.map((peer) => `${peer} ${versionOf(peer)}`).join(', '));
try {
  const wanted = process.argv.slice(2);
  for (const plan of CASES) if (wanted.length === 0 || wanted.includes(plan.name)) await runCase(plan);
} finally {
  rmSync(folder, { recursive: true });
}
