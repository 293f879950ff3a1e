import { shared } from '../../runtime/shared';
import type { Service } from './service';

/** GitLab CI. Source: "CI/CD job logs" in its manual. */
export const gitlab: Service = {
  variable: 'GITLAB_CI',
  commandStart: /section_(?:start|end)(?=:\d)/g,
  garblesLinks: true,
  fold(title, body, next) {
    // Section names must be unique in a job, and several processes may write to its log.
    const name = `bullets_${process.pid}_${++shared('sections', () => ({ count: 0 })).count}`;
    const marker = (edge: string, options = ''): string =>
      `\x1b[0Ksection_${edge}:${Math.floor(Date.now() / 1000)}:${name}${options}\r\x1b[0K`;
    return `${marker('start', '[collapsed=true]')}${title}\n${body}\n${marker('end')}\n${next}`;
  },
};
