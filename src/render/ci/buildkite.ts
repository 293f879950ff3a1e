import type { Service } from './service';

/** Buildkite, after "Managing log output" in its manual. */
export const buildkite: Service = {
  variable: 'BUILDKITE',
  commandStart: /^(?=(?:---|\+\+\+|~~~|\^\^\^)(?:\s|$))/g,
  // A group lasts until the next one, so what follows has to begin one that is open.
  fold: (title, body, next) => `--- ${title}\n${body}\n+++ ${next}`,
};
