// What is measured, and what each figure has to reach. A target is [contender, other, the greatest ratio].

export const CASES = [
  {
    name: 'line',
    title: 'a line with two fields, to a file',
    unit: 'ns',
    contenders: ['bullets-log', 'bare write', 'pino', 'consola'],
    targets: [
      ['bullets-log', 'bare write', 1.3],
      ['bullets-log', 'pino', 1],
    ],
  },
  {
    name: 'advance',
    title: 'advance() with a bar on a terminal',
    unit: 'ns',
    pty: true,
    contenders: ['bullets-log', 'bare increment', 'cli-progress'],
    targets: [['bullets-log', 'cli-progress', 1 / 50]],
  },
  {
    name: 'below-level',
    title: 'a call below the level',
    unit: 'ns',
    contenders: ['bullets-log', 'pino'],
    targets: [['bullets-log', 'pino', 1]],
  },
  {
    name: 'idle',
    title: '20 idle spinners',
    unit: 'bytes/s',
    pty: true,
    rounds: 3,
    // The contender reports the seconds between its two marks.
    figure: (seconds, output) => Buffer.byteLength(/0;begin\x07(.*)\x1b\]0;end/s.exec(output)[1]) / seconds,
    contenders: ['bullets-log', 'listr2', 'tasuku'],
    targets: [
      ['bullets-log', 'listr2', 1 / 3],
      ['bullets-log', 'tasuku', 1 / 3],
    ],
  },
  {
    name: 'rows',
    title: 'CPU to start and finish 10,000 rows in a 100×30 pty',
    unit: 'ms',
    pty: true,
    contenders: [
      'bullets-log',
      'bullets-log, 1,000 rows',
      'bullets-log, one at a time',
      'bare write of each result',
      'cli-progress',
      'tasuku, 1,000 rows',
    ],
    targets: [
      ['bullets-log', 'cli-progress', 1 / 2],
      ['bullets-log', 'bullets-log, 1,000 rows', 12],
    ],
  },
  ...[true, false].map((pty) => ({
    name: 'import',
    title: pty ? 'import, on a terminal' : 'import, with output to a file',
    unit: 'ms',
    pty,
    rounds: 31,
    contenders: ['bullets-log', 'nanospinner', 'tasuku', 'ora'],
    targets: [['bullets-log', 'tasuku', 1]],
  })),
  {
    name: 'heap',
    title: 'heap growth after a million of each',
    unit: 'MB',
    rounds: 1,
    contenders: ['lines under a spinner, then finished rows', 'handles', 'updates to a stalled stream'],
    limit: 5,
  },
  {
    name: 'size',
    title: 'CPU for a huge message',
    unit: 'ms',
    rounds: 3,
    contenders: ['10 MB', '1 MB'],
    targets: [['10 MB', '1 MB', 15]],
  },
];
