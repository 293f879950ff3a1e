import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { typeErrors } from '../support/types';

test('an override of tasks(), and a type taken from its parameters, compile as they did before command items', () => {
  const code = `
    import { Logger, type TaskItem, type TaskListOptions } from 'bullets-log';
    class Timed extends Logger {
      override tasks<List extends readonly TaskItem[] | []>(list: List, options?: TaskListOptions) {
        return super.tasks(list, options);
      }
    }
    const titles = (list: Parameters<Logger['tasks']>[0]): string[] => list.map((item) => item.title);`;
  expect(typeErrors(new Map([[resolve('test/sample.mts'), code]]))).toBe('');
});
