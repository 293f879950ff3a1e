// One situation with one library, each used as its README shows: `node job.js LIBRARY SITUATION`.
import { execSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { loadBullets } from '../contest.js';

const LIBRARIES = {
  async 'bullets-log'(jobs) {
    const { log } = await loadBullets();
    await Promise.all(jobs.map(([title, work]) => log.task(title, work)));
  },
  async ora(jobs) {
    const { oraPromise } = await import('ora');
    await Promise.all(jobs.map(([title, work]) => oraPromise(work, title)));
  },
  async listr2(jobs) {
    const { Listr } = await import('listr2');
    const tasks = jobs.map(([title, task]) => ({ title, task }));
    await new Listr(tasks, { concurrent: true }).run();
  },
  async tasuku(jobs) {
    const task = (await import('tasuku')).default;
    await Promise.all(jobs.map(([title, work]) => task(title, work)));
  },
};

const printing = (print) => async () => {
  for (const number of [1, 2, 3, 4]) await sleep(200).then(() => print(`line${number}`));
  await sleep(200);
};

const SITUATIONS = {
  many: Array.from({ length: 40 }, (_, n) => [`row${n}`, () => sleep(300 + 20 * n)]),
  console: [['work', printing((line) => console.log(line))]],
  child: [['work', printing((line) => execSync(`echo ${line}`, { stdio: 'inherit' }))]],
  exit: [['work', () => sleep(300).then(() => process.exit(1))]],
  kill: [['work', () => sleep(300).then(() => process.kill(process.pid, 'SIGKILL'))]],
};

await LIBRARIES[process.argv[2]](SITUATIONS[process.argv[3]]);
