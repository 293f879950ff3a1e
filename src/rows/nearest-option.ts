import leven from 'leven';

/** Other libraries' names for our options. The nearest spelling would be the wrong suggestion for these. */
const SYNONYMS: Readonly<Record<string, string>> = {
  retry: 'retries',
  title: 'message',
  spinner: 'animation',
  exitOnError: 'keepGoing',
  task: 'run',
  undo: 'rollback',
  timer: 'durations',
};

/** The warning about an unknown option. It suggests one of `names` only if that is close, since a far one misleads. */
export function describeUnknown(key: string, names: readonly string[]): string {
  const distance = (name: string): number =>
    name === SYNONYMS[key] ? 0 : leven(key.toLowerCase(), name.toLowerCase());
  const close = names.filter((name) => distance(name) <= Math.ceil(key.length / 3));
  const [nearest] = close.toSorted((a, b) => distance(a) - distance(b));
  const hint = nearest ? `; did you mean "${nearest}"?` : '';
  return `the option ${JSON.stringify(key)} is unknown and ignored${hint}`;
}
