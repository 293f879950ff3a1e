import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { typeErrors } from '../support/types';

const check = (code) =>
  typeErrors(
    new Map([
      [resolve('test/sample.mts'), `import * as bullets from 'bullets-log'; const { log } = bullets;${code}`],
    ]),
    {
      exactOptionalPropertyTypes: true,
    },
  );

test('every parameter for an error accepts unknown', () => {
  const code = `
    declare const e: unknown;
    for (const level of ['debug', 'info', 'warn', 'error', 'success', 'fatal'] as const) { log[level](e); log[level]('x', e); }
    for (const make of [log.debugHandle, log.infoHandle, log.warnHandle, log.errorHandle]) make(e, e);
    const [spinner, handle] = [log.spinner('s'), log.infoHandle('h')];
    spinner.error(e); spinner.fail(e); spinner.warning(e); handle.error(e).warning(e);
    new bullets.HandleGroup().errorAll(e); bullets.chain().error(e); log.step('s').fail(e); log.withError(e);
    await log.task('t', (task) => task.note('n', e).skip(e)).then(spinner.success).catch(log.fatal);`;
  expect(check(code)).toBe('');
});

test('every option accepts undefined under exactOptionalPropertyTypes', () => {
  const code = `
    import type { DashboardOptions } from 'bullets-log/dashboard';
    type Strict<T> = { [Key in keyof T]-?: {} extends Pick<T, Key> ? ({ [K in Key]: undefined } extends Pick<T, Key> ? never : Key) : never }[keyof T];
    const none = <T,>(..._keys: [Strict<T>] extends [never] ? [] : [Strict<T>]) => {};
    none<bullets.LoggerOptions>(); none<bullets.ExecOptions>(); none<bullets.Theme>(); none<bullets.Animation>();
    none<bullets.TaskItem>(); none<bullets.TaskListOptions>(); none<bullets.SummaryOptions>();
    none<bullets.WriterOptions>(); none<DashboardOptions>(); none<bullets.OutputStream>();
    log.infoHandle('h').setState({ level: undefined }).pulse(1, 'x', { signal: undefined });
    log.setBullets({ info: undefined });
    // @ts-expect-error The check itself can fail.
    none<{ total?: number }>();`;
  expect(check(code)).toBe('');
});

test("a list's results are typed item by item", () => {
  const code = `
    type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
    declare const dryRun: boolean;
    const results = await log.tasks([
      { title: 'a', run: async () => 'text' },
      { title: 'b', run: (task) => task.attempt, retries: 2 },
      { title: 'c', run: () => log.exec('x'), skip: dryRun && 'dry run' },
    ]);
    const many = await log.tasks(['a', 'b'].map((title) => ({ title, run: () => title.length })));
    const same: Same<[typeof results, typeof many], [[string, number, bullets.ExecResult | undefined], number[]]> = true;`;
  expect(check(code)).toBe('');
});

test("an item's undo gets its result, and lists that were typed in other ways still compile", () => {
  const code = `
    type Item = bullets.TaskItem | bullets.CommandItem;
    const [tag] = await log.tasks([
      { title: 'a', run: () => 'v1', undo: (tag: string) => tag.length },
      { title: 'b', run: (task) => task.defer(() => {}), undo: (result) => log.info(result) },
      { command: 'git', undo: (result) => result.stdout.trim() },
      { title: 'c', run: () => {}, command: 'both' },
    ]);
    tag.trim();
    const item: bullets.TaskItem<string> = { title: 'a', run: () => 'v1', undo: (tag) => tag.length };
    const items: Item[] = [item];
    await log.tasks(items);
    const whole = <List extends readonly Item[]>(list: List) => log.tasks(list);
    const each = <One extends Item>(list: One[]) => log.tasks(list);
    declare const optional: bullets.TaskItem & { command?: string };
    await log.tasks([optional, { command: 'git' }]);
    await log.tasks([{ title: 'own', run() {}, undo: 'git tag -d' }, { command: 'git', undo: ['reset'] }]);`;
  expect(check(code)).toBe('');
});
