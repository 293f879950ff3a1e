import type { ProcessInfo } from '../runtime/processes';

/** The bits of SIGINT and SIGQUIT in a mask of signals. */
const SIGINT_BIT = 2;
const SIGQUIT_BIT = 4;
/** The command line of a program that passes SIGTERM on to its child, and exits when that does. */
const FORWARDER =
  /^(\S*node )?(\S*\/)?(npm|npx|pnpm|yarn|bun run|bunx|timeout|cross-env|tsx|nodemon)(-cli|-[\d.]+)?(\.[cm]?js)?( |$)/;

/** What is known of a command that is to be ended. */
export interface Situation {
  /** The process that we started. */
  readonly root: number;
  /** This process. */
  readonly self: ProcessInfo | undefined;
  /** The signal that our whole process group has got, if any. */
  readonly groupSignal: NodeJS.Signals | null;
}

/**
 * Those of a command's living processes that should get SIGTERM now. Many programs take a second signal as an order
 * to quit by force, so this leaves out those that have had one, and those for which another process would send one.
 */
export function whomToAsk(tree: readonly ProcessInfo[], { root, self, groupSignal }: Situation): ProcessInfo[] {
  /** A process and its ancestors in the tree, the oldest first. */
  const ancestryOf = (member: ProcessInfo): ProcessInfo[] => {
    const parent = tree.find(({ pid }) => pid === member.parent);
    return parent ? [...ancestryOf(parent), member] : [member];
  };
  // A shell makes a job with `&` ignore both signals. A script that ignores only SIGINT has chosen to finish its work.
  const isBackgroundJob = (member: ProcessInfo): boolean => {
    const first = ancestryOf(member).find(({ ignored = 0 }) => ignored & SIGINT_BIT);
    return first !== undefined && first.pid !== root && Boolean((first.ignored ?? 0) & SIGQUIT_BIT);
  };
  const hasHadSignal = (member: ProcessInfo): boolean =>
    member.group === self?.group &&
    (groupSignal === 'SIGTERM' || (groupSignal === 'SIGINT' && !isBackgroundJob(member)));
  // A program that gives its children a session of their own, as Playwright does, ends them itself after a signal.
  const isLeftToParent = (member: ProcessInfo): boolean =>
    member.session !== self?.session && ancestryOf(member).some(hasHadSignal);
  const wouldForward = (member: ProcessInfo): boolean =>
    tree.some(({ parent }) => parent === member.pid) && FORWARDER.test(member.commandLine ?? '');
  return tree.filter((member) => !hasHadSignal(member) && !isLeftToParent(member) && !wouldForward(member));
}
