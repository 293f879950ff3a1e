import { isatty } from 'node:tty';
import { causesOf, membersOf } from '../model/error-text';
import { readProperty } from '../model/value';
import { isInForeground } from '../runtime/proc';
import { shared } from '../runtime/shared';
import { nextTurn, now } from '../runtime/timers';
import { AbortError } from './abort-error';
import { dieAtExit, dieOf } from './die';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
type SignalName = (typeof SIGNALS)[number];

/** `npm run` passes on a Ctrl-C that its child has had already. The same signal within this time counts once. */
const REPEAT_MS = 150;
/** 130 is 128 plus the number of SIGINT. The other is Windows' STATUS_CONTROL_C_EXIT. */
const CTRL_C_EXIT_CODES: readonly unknown[] = [130, 0xc000013a];

/** The first signal that `interruptSignal()` has caught. */
export interface Interrupt {
  readonly signal: SignalName;
  /** What the `AbortSignal` has aborted with. */
  readonly reason: Error;
  /** Whether it was Ctrl-C, which the terminal has also sent to every command that was running. */
  readonly isCtrlC: boolean;
  /** When it had been handled. */
  time: number;
}

interface State {
  controller?: AbortController;
  interrupt?: Interrupt;
  /** The latest result of `pendingSignals`. */
  lastPoll?: Promise<void>;
}

function state(): State {
  return shared('interrupt', () => ({}));
}

/**
 * A signal that aborts at the first SIGINT, SIGTERM or SIGHUP. The program then runs to its end and dies of that
 * signal, so that a shell script around it stops too. A second signal ends the process at once.
 */
export function interruptSignal(): AbortSignal {
  const current = state();
  if (!current.controller) {
    current.controller = new AbortController();
    for (const name of SIGNALS) process.on(name, onSignal);
    // Without one more turn of the event loop, a signal during the last synchronous work would never be handled.
    process.once('beforeExit', nextTurn);
  }
  return current.controller.signal;
}

/** Whether `interruptSignal()` has been called, so that this process outlives a signal. */
export function catchesInterrupts(): boolean {
  return state().controller !== undefined;
}

/** The interrupt, once there has been one. */
export function currentInterrupt(): Interrupt | undefined {
  return state().interrupt;
}

/** The interrupt, if `error` is its reason or was caused by that. */
export function interruptIn(error: unknown): Interrupt | undefined {
  const { interrupt } = state();
  return interrupt && causesOf(error).includes(interrupt.reason) ? interrupt : undefined;
}

/** Whether `error` comes from the interrupt, or from a command that Ctrl-C has ended. Such work is not retried. */
export function wasInterrupted(error: unknown): boolean {
  // The loop also visits what it adds, so it reaches the failures of lists inside lists.
  const errors = new Set(causesOf(error));
  for (const each of errors) {
    if (interruptIn(each) || readProperty(Object(each), 'signal') === 'SIGINT') return true;
    if (CTRL_C_EXIT_CODES.includes(readProperty(Object(each), 'exitCode'))) return true;
    for (const inner of membersOf(each).flatMap(causesOf)) errors.add(inner);
  }
  return false;
}

/**
 * Node handles a signal only when the event loop polls, so a Ctrl-C during synchronous work is still waiting when the
 * next task starts. The result resolves after that poll. There is none unless `interruptSignal()` was called.
 */
export function pendingSignals(): Promise<void> | undefined {
  const current = state();
  if (!current.controller) return undefined;
  // Callers take turns, because each may block the thread before the next one goes on.
  // It takes two turns of the loop to be sure of a poll, since the first may begin just after one.
  current.lastPoll = (current.lastPoll?.then(nextTurn) ?? nextTurn()).then(nextTurn);
  return current.lastPoll;
}

/** Whether this process, or the one that ran it with `exec`, is connected to a terminal. */
export function hasTerminal(): boolean {
  return [0, 1, 2].some((descriptor) => isatty(descriptor)) || process.env.BULLETS_ON_TERMINAL === '1';
}

function onSignal(signal: SignalName): void {
  const current = state();
  const first = current.interrupt;
  if (first) {
    if (signal === first.signal && now() - first.time < REPEAT_MS) return;
    dieOf(signal);
    process.exit();
  }
  const reason = new AbortError(`interrupted by ${signal}`);
  // A signal does not say who sent it. SIGINT to the terminal's foreground job is taken for Ctrl-C.
  const isCtrlC =
    signal === 'SIGINT' && hasTerminal() && (process.platform === 'win32' || isInForeground() === true);
  current.interrupt = { signal, reason, isCtrlC, time: now() };
  dieAtExit(signal, reason);
  current.controller?.abort(reason);
  // Ending commands may have run `ps`. npm's repeated signal has waited meanwhile, and must still count as the same.
  current.interrupt.time = now();
  setTimeout(restoreDefaults, REPEAT_MS).unref();
}

/** Where there is no listener, the second signal ends the process even in the middle of synchronous work. */
function restoreDefaults(): void {
  for (const name of SIGNALS) if (process.listenerCount(name) === 1) process.off(name, onSignal);
}
