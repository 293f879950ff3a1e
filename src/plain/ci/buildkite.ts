import type { Service } from './service';

const heading = (text: string): string => `+++ ${text}`;

/** Buildkite. Source: "Managing log output" in its manual. */
export const buildkite: Service = {
  variable: 'BUILDKITE',
  commandStart: /^(?=(?:---|\+\+\+|~~~|\^\^\^)(?:\s|$))/g,
  // A group has no end marker and lasts until the next heading, so the line after the fold has to be one.
  fold: (title, body, next) => `--- ${title}\n${body}\n${heading(next)}`,
  heading,
};
