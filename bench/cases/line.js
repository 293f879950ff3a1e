// A line with two fields, to stdout, which is a file. bullets-log writes each line before the call returns.
// By default pino does not: it collects lines while a write is pending. So it is also measured with `sync: true`.
import { rmSync, writeSync } from 'node:fs';
import { contest, loadBullets, nanosecondsEach } from '../contest.js';

const each = (line) =>
  nanosecondsEach(200_000, (turns) => {
    for (let n = 0; n < turns; n++) line(n);
  });

const logger = async (options) => new (await loadBullets()).Logger({ stream: process.stdout, ...options });
const pino = async (options) => (await import('pino')).default(options);
async function synchronousPino(options) {
  const { default: create } = await import('pino');
  return create(options, create.destination({ dest: 1, sync: true }));
}
const pinoLine = (log) => each((n) => log.info({ user: 'ada', attempts: n }, 'logged in'));
const pinoChildLine = (log) => each((n) => log.child({ user: 'ada' }).info({ attempts: n }, 'logged in'));
const simple = (log) => each((n) => log.info('logged in', { user: 'ada', attempts: n }));
/** Leaves out pino's time, pid and host, so that it prints the same data as bullets-log. */
const BARE_PINO = { base: null, timestamp: false };
const SECOND_FILE = `${process.argv[3]}.log`;
rmSync(SECOND_FILE, { force: true });

await contest({
  simple: async () => simple(await logger()),
  'in colour': async () => simple(await logger({ color: true })),
  async 'in a task'() {
    const log = await logger();
    return log.task('task', () => simple(log));
  },
  async 'from a derived logger'() {
    const log = (await logger()).withField('user', 'ada');
    return each((n) => log.info('logged in', { attempts: n }));
  },
  // goreleaser's theme, colour, a secret, a task, and a logger derived for each line.
  async full() {
    const log = await logger({ theme: 'goreleaser', color: true, redact: 'npm_4f9Kd02mXq7LzR81vTbW3yHn6JcA5eUg' });
    return log.task('task', () => each((n) => log.withField('user', 'ada').info('logged in', { attempts: n })));
  },
  'JSON event': async () => simple(await logger({ renderer: 'json' })),
  async 'with a tee'() {
    const log = await logger();
    log.tee(SECOND_FILE);
    return simple(log);
  },
  async 'pino to two streams, synchronous'() {
    const { default: create } = await import('pino');
    const streams = [1, SECOND_FILE].map((dest) => ({
      level: 'debug',
      stream: create.destination({ dest, sync: true }),
    }));
    return pinoLine(
      create({ base: null, timestamp: create.stdTimeFunctions.isoTime }, create.multistream(streams)),
    );
  },
  'fs.writeSync': () => each(() => writeSync(1, '• logged in (user=ada, attempts=123456)\n')),
  pino: async () => pinoLine(await pino(BARE_PINO)),
  'pino, synchronous': async () => pinoLine(await synchronousPino(BARE_PINO)),
  'pino with child()': async () => pinoChildLine(await pino(BARE_PINO)),
  'pino with child(), synchronous': async () => pinoChildLine(await synchronousPino(BARE_PINO)),
  'pino with its default fields': async () => pinoLine(await pino()),
  consola: async () => simple((await import('consola')).createConsola({ throttle: 0 })),
});
