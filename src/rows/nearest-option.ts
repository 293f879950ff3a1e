import leven from 'leven';

/** Other libraries' names, for which the nearest spelling would be the wrong advice. */
const MEANT: Readonly<Record<string, string>> = {
  retry: 'retries',
  title: 'message',
  spinner: 'animation',
  exitOnError: 'keepGoing',
  task: 'run',
  timer: 'durations',
};

/** The warning about an unknown option, with the one of `names` that was most likely meant. */
export function describeUnknown(key: string, names: readonly string[]): string {
  const distance = (name: string): number =>
    name === MEANT[key] ? -1 : leven(key.toLowerCase(), name.toLowerCase());
  const [nearest] = names.toSorted((a, b) => distance(a) - distance(b));
  return `the option ${JSON.stringify(key)} is unknown and ignored; did you mean "${nearest}"?`;
}
