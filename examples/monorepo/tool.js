// Stands in for a package's scripts. The work is pretend.
import { setTimeout as sleep } from 'node:timers/promises';

const [script, name, broken] = process.argv.slice(2);
const VERBS = { lint: 'checked', build: 'compiled', test: 'passed' };

for (const file of ['index', 'options', 'errors', name]) {
  await sleep(20 * name.length);
  if (broken && script === 'test' && file === name) {
    console.error(`FAILED src/${file}.ts: expected 3 jobs, found 2`);
    process.exit(1);
  }
  console.log(`${VERBS[script]} src/${file}.ts`);
}
