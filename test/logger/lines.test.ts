import { describe, expect, test, vi } from 'vitest';
import { Level, Logger, parseLevel, UpdatableLogger } from '../../src';
import { createPipe, onPipe, onScreen } from '../support/loggers';

const eachLevel = (log) => {
  for (const level of ['debug', 'info', 'warn', 'error', 'success']) log[level](level);
};

describe('levels', () => {
  test('only the bullet is coloured, and fields are dim', () => {
    const { log, screen } = onScreen({ color: true, level: 'debug' });
    vi.spyOn(process, 'exit').mockImplementation(() => {});
    eachLevel(log);
    log.fatal('fatal', { code: 7 });
    expect(screen.all.map((_, y) => screen.styled(y))).toEqual([
      '<dim>•</> debug',
      '<cyan>•</> info',
      '<yellow>•</> warn',
      '<red>•</> error',
      '<green>•</> success',
      '<bold redBright>•</> fatal <dim>(code=7)</>',
    ]);
    expect(process.exit).toHaveBeenCalledWith(1);
  });

  test.each([
    [{}, ['• debug', '• info', '⚠ warn', '✗ error', '• success']],
    [{ specialBullets: true }, ['○ debug', '• info', '⚠ warn', '✗ error', '✓ success']],
    [{ specialBullets: true, unicode: false }, ['o debug', '* info', '! warn', 'x error', '+ success']],
    [{ bullets: { info: '→', success: 'OK' } }, ['• debug', '→ info', '⚠ warn', '✗ error', 'OK success']],
    [{ bullets: { info: '→' }, unicode: false }, ['* debug', '* info', '! warn', 'x error', '* success']],
    [{ level: Level.Warn }, ['⚠ warn', '✗ error']],
    [{ renderer: 'silent' }, []],
  ])('without colour, with %j', (options, lines) => {
    const { log, pipe } = onPipe({ level: 'debug', ...options });
    eachLevel(log);
    expect(pipe.lines).toEqual(lines);
  });

  test('parseLevel reads any case and `warning`', () => {
    expect(['DEBUG', ' Info ', 'warning'].map(parseLevel)).toEqual(['debug', 'info', 'warn']);
  });

  test('infof and the like format their arguments, but not below the level, and never throw', () => {
    const { log, pipe } = onPipe();
    const toString_ = vi.fn();
    log.debugf('%s', { toString: toString_ });
    log.infof('%d of %s', 3, 'four');
    log.warnf('%j', { size: 1n });
    log.errorf('100%%', 'sure');
    log.successf('done');
    expect(toString_).not.toHaveBeenCalled();
    expect(pipe.lines).toEqual(['• 3 of four', '⚠ %j (args=[{"size":"1"}])', '✗ 100% sure', '• done']);
  });
});

describe('layout', () => {
  test('padding never goes below zero', () => {
    const { log, pipe } = onPipe();
    log.decreasePadding();
    log.info('building');
    log.increasePadding();
    log.info('binary');
    log.ln();
    log.increasePadding();
    log.info('deeper');
    log.resetPadding();
    log.info('back');
    expect(pipe.lines).toEqual(['• building', '  • binary', '', '    • deeper', '• back']);
  });

  test('the lines of a message align, and a multi-line value goes behind a gutter', () => {
    const { log, pipe } = onPipe();
    log.increasePadding();
    log.info('one\r\ntwo\rthree\n\na\tb\n', { short: 1, log: 'x\n\ny\n' });
    expect(pipe.lines).toEqual([
      '  • one',
      '    two',
      '    three',
      '',
      '    a       b (short=1)',
      '    log=',
      '    │ x',
      '    │',
      '    │ y',
    ]);
  });

  test('the goreleaser theme starts fields after column 53 at any depth', () => {
    const { log, screen } = onScreen({ theme: 'goreleaser', color: true, columns: 80 });
    log.info('building', { a: 1, b: 2 });
    log.increasePadding();
    log.error('日本', { c: 3 });
    expect(screen.all).toEqual([`${'  • building'.padEnd(53)}a=1 b=2`, `${'    ⨯ 日本'.padEnd(51)}c=3`]);
    expect(screen.styled(0)).toMatch(/^ {2}<bold blueBright>•<\/> building +<bold blueBright>a<\/>=1 /);
  });

  test.each([
    ['ocean', '<blueBright>•</> hi'],
    ['sunset', '<magenta>•</> hi'],
    [{ margin: 1, colors: { info: 'white' }, bullets: { info: '>' } }, ' <white>></> hi'],
  ])('the theme %j', (theme, line) => {
    const { log, screen } = onScreen({ theme, color: true });
    log.info('hi');
    expect(screen.styled(0)).toBe(line);
  });

  test('timestamps are local time', () => {
    const { log, screen } = onScreen({ timestamps: true });
    vi.setSystemTime(new Date(2026, 0, 2, 9, 5, 7));
    log.info('one\ntwo');
    expect(screen.all).toEqual(['09:05:07 • one', '           two']);
  });
});

describe('steps', () => {
  test('indent, restore the padding, and ignore a second end', () => {
    const { log, screen } = onScreen();
    const done = log.step('building');
    log.info('linux');
    log.increasePadding();
    vi.advanceTimersByTime(12_300);
    done();
    done.fail('late');
    log.step('signing').fail(new Error('no key'));
    {
      using _ = log.step('quick');
    }
    expect(screen.all).toEqual([
      '• building',
      '  • linux',
      '• completed (duration=12s)',
      '• signing',
      '✗ failed (error=no key)',
      '• quick',
    ]);
  });

  test('a using block ends a step without a success, because it cannot know whether the block threw', () => {
    const { log, screen } = onScreen();
    expect(() => {
      using _ = log.step('signing');
      vi.advanceTimersByTime(11_000);
      throw new Error('no key');
    }).toThrow('no key');
    log.info('after');
    expect(screen.all).toEqual(['• signing', '• ended (duration=11s)', '• after']);
  });

  test.each(['012', '021', '102', '120', '201', '210', '0'])(
    'that end in the order %s leave no padding',
    (order) => {
      const { log, pipe } = onPipe();
      const steps = [...'abc'].map((name) => log.step(name));
      for (const index of order) steps[index]();
      log.info('after');
      expect(pipe.lines.at(-1)).toBe('• after');
    },
  );

  test('a failure names the step if its heading was not shown', () => {
    const { log, pipe } = onPipe({ level: 'warn' });
    log.step('signing').fail('no key');
    expect(pipe.lines).toEqual(['✗ signing failed (error=no key)']);
  });
});

describe('derived loggers', () => {
  test('keep their class, their padding and the order of their fields', () => {
    class Own extends UpdatableLogger {
      constructor(name, stream) {
        super(stream);
        this.name = name;
      }
    }
    const pipe = createPipe();
    const log = new Own('mine', pipe);
    log.increasePadding();
    const child = log.withField('user', 'ada').withFields({ attempts: 1 });
    log.resetPadding();
    child.success('logged in', { attempts: 2, 0: 'x' });
    log.info('parent');
    expect([child instanceof Own, child.name]).toEqual([true, 'mine']);
    expect(pipe.lines).toEqual(['  • logged in (user=ada, attempts=2, 0=x)', '• parent']);
  });

  test("inherit their parent's settings until they have their own", () => {
    const { log, pipe } = onPipe();
    const child = log.withFields({}).withFields({});
    log.setLevel('debug');
    log.setBullet('debug', '?');
    child.debug('follows');
    child.setLevel('warn');
    child.setBullets({ warn: 'W' });
    log.setLevel('error');
    log.setUseSpecialBullets(true);
    log.setBullet('error', 'E');
    child.warn('own');
    child.error('still follows');
    expect([log.getLevel(), child.getLevel()]).toEqual(['error', 'warn']);
    expect(pipe.lines).toEqual(['? follows', 'W own', 'E still follows']);
  });

  test('can be 100,000 generations deep', () => {
    const { log, pipe } = onPipe();
    let child = log;
    for (let index = 1; index <= 100_000; index++) child = child.withField('n', index);
    log.setLevel('debug');
    child.debug('last');
    expect(pipe.lines).toEqual(['• last (n=100000)']);
  });
});

describe('a wrong configuration', () => {
  const log = new Logger({ renderer: 'silent' });
  test.each([
    [() => new Logger({ level: 'loud' }), /"loud".*debug, info, warn, error, fatal/],
    [() => new Logger({ theme: 'neon' }), /default, goreleaser, ocean, sunset/],
    [() => new Logger({ theme: { colors: { info: 'pink' } } }), /"pink".*magenta/],
    [() => new Logger({ theme: { colours: {} } }), /margin, bold, colors/],
    [() => new Logger({ renderer: 'fancy' }), /auto, live, plain, silent, json/],
    [() => new Logger({ renderer: {} }), /render\(event\)/],
    [() => new Logger({ stream: {} }), /write\(string\)/],
    [() => new Logger('out.log'), /a stream or an options object/],
    [() => new Logger({ progressBarWidth: Number.NaN }), /5 to 100/],
    [() => new Logger({ redact: [1234] }), /^Invalid redact: expected strings$/],
    [() => log.setLevel('verbose'), /debug, info/],
    [() => log.setBullet('ok', '+'), /fatal, success/],
    [() => log.spinnerWithFrames('x', []), /one or more strings/],
    [() => log.spinner('x', { animation: 'moon' }), /dots, circle, bounce, line, gh/],
    [() => log.spinner('x', { color: 'pink' }), /cyan/],
    [() => log.progress('x', { style: 'round' }), /blocks, compact, ascii/],
    [() => log.progress('x', { template: '{percent}' }), /\{percent\}.*\{spinner\} \{msg\} \{bar\}.*\{bar:30\}/],
    [() => log.task('x', () => {}, { retries: -1 }), /retries/],
    [() => log.task('x'), /a function/],
    [() => log.track('x', 5), /an iterable/],
    [() => log.exec('x', [], { encoding: 'klingon' }), /utf-8/],
    [() => log.attach('events.jsonl'), /a Readable/],
  ])('%s throws at once and names what is valid', (act, message) => {
    expect(act).toThrow(message);
    expect(log.snapshot()).toEqual([]);
  });
});

describe('an unknown option', () => {
  test.each([
    [(stream) => new Logger({ stream, redacts: ['x'], level: 'error' }), 'redacts', 'redact'],
    [(stream) => new Logger(stream).task('t', () => {}, { retry: 2 }), 'retry', 'retries'],
    [(stream) => new Logger(stream).spinner('s', { colour: 'red' }).stop(), 'colour', 'color'],
    [(stream) => [...new Logger(stream).track('b', [], { totl: 1, other: undefined })], 'totl', 'total'],
    [(stream) => new Logger(stream).exec(process.execPath, ['-v'], { maxbuffer: 1 }), 'maxbuffer', 'maxBuffer'],
    [(stream) => new Logger(stream).writer({ encodings: 'x' }), 'encodings', 'encoding'],
  ])('%s warns once', async (act, given, nearest) => {
    const pipe = createPipe();
    await act(pipe);
    await act(pipe);
    expect(pipe.lines.filter((line) => line.startsWith('⚠'))).toEqual([
      `⚠ the option "${given}" is unknown and ignored; did you mean "${nearest}"?`,
    ]);
  });
});

describe('a string for an option that is on or off', () => {
  test.each([
    [(stream) => new Logger({ stream, color: 'false' }), 'color', 'false'],
    [(stream) => new Logger(stream).configure({ timestamps: 'no' }), 'timestamps', 'no'],
    [(stream) => new Logger(stream).setSanitizeInput('off'), 'sanitizeInput', 'off'],
    [(stream) => new Logger(stream).task('t', () => {}, { transient: '0' }), 'transient', '0'],
    [(stream) => new Logger(stream).tasks([], { keepGoing: 'false' }), 'keepGoing', 'false'],
  ])('%s warns once', async (act, name, value) => {
    const pipe = createPipe();
    await act(pipe);
    await act(pipe);
    expect(pipe.lines).toEqual([
      expect.stringContaining(`the option "${name}" takes true or false, not a string such as "${value}"`),
    ]);
  });

  test('is not confused with 0 and 1, which work without a word', () => {
    const pipe = createPipe();
    new Logger({ stream: pipe, color: 0, timestamps: 0, specialBullets: 1 }).success('fine');
    expect(pipe.text).toBe('✓ fine\n');
  });
});

test('a function given to step() is not called, and one warning names task()', () => {
  const pipe = createPipe();
  const log = new Logger(pipe);
  let calls = 0;
  for (const title of ['archives', 'checksums']) log.step(title, () => calls++)();
  expect([calls, ...pipe.lines]).toEqual([
    0,
    '⚠ step() does not call a function; use task(message, work) to run one',
    '• archives',
    '• completed',
    '• checksums',
    '• completed',
  ]);
});
