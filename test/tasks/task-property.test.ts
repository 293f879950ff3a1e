import { AsyncResource } from 'node:async_hooks';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { onScreen, tick, times } from '../support/loggers';

const step = fc.tuple(
  fc.constantFrom('task', 'task', 'line', 'line', 'flood', 'bar', 'pause', 'end', 'end', 'tick'),
  fc.nat(20),
);

/** Runs the steps, each inside one of the running tasks or outside all, and gives each text with its task. */
function play(log, steps) {
  const owners = new Map();
  const running = [];
  let count = 0;
  const name = (kind, owner) => {
    owners.set(`${kind}${++count}`, owner?.name);
    return `${kind}${count}`;
  };
  const end = (entry) => {
    for (const child of running.filter(({ owner }) => owner === entry)) end(child);
    running.splice(running.indexOf(entry), 1);
    entry.row.success();
  };
  for (const [kind, pick] of steps) {
    const tasks = running.filter(({ inside }) => inside);
    const owner = tasks[pick % (tasks.length + 1)];
    const inside = owner?.inside ?? ((action) => action());
    const chosen = running[pick % running.length];
    const actions = {
      task() {
        const entry = { name: name('t', owner), owner };
        log.task(entry.name, (row) => {
          running.push(Object.assign(entry, { row, inside: AsyncResource.bind((action) => action()) }));
          return new Promise(() => {});
        });
      },
      line: () => log.info(name('l', owner)),
      flood: () => times(35, actions.line),
      bar: () => running.push({ owner, row: log.infoHandle(name('h', owner)).progress(1, 2) }),
      pause: () => chosen?.row.pause?.(),
      end: () => chosen && end(chosen),
      tick: () => tick(),
    };
    if (['task', 'line', 'flood', 'bar'].includes(kind)) inside(actions[kind]);
    else actions[kind]();
  }
  while (running.length > 0) end(running[0]);
  tick(2);
  return owners;
}

test('in any mix of tasks, every result is printed once, and its indentation or label names its task', () => {
  const property = fc.property(
    fc.integer({ min: 3, max: 20 }),
    fc.array(step, { maxLength: 40, size: 'max' }),
    (rows, steps) => {
      vi.useRealTimers();
      const { log, screen } = onScreen({ rows, columns: 200 });
      const owners = play(log, steps);
      const lines = screen.all.map((text) => {
        const [, indent, label, name, rest] =
          /^( *)• (?:\[(.*?)\] )?(\w+)(.*)$/.exec(text) ?? expect.unreachable(text);
        return { depth: indent.length, label, name, rest };
      });
      // What is left out here: headings, and handles as they stood when they scrolled away.
      const results = lines.filter(
        ({ name, rest }, index) =>
          rest === '' && !(name[0] === 'h' && lines.findLastIndex((line) => line.name === name) > index),
      );
      expect(results.map(({ name }) => name).sort(), screen.text).toEqual([...owners.keys()].sort());
      for (const [index, { depth, label, name }] of lines.entries()) {
        const above = lines.slice(0, index).findLast((line) => line.depth < depth);
        expect(label?.split(' › ').at(-1) ?? above?.name, `${name} in\n${screen.text}`).toBe(owners.get(name));
      }
      expect(screen.text).not.toContain('%');
      expect([screen.fitToDieIn, vi.getTimerCount()]).toEqual([true, 0]);
    },
  );
  fc.assert(property, { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 200) });
});
