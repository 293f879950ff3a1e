// Built into a file of its own, so that only a program that runs a command has to load it.
import type { ChildProcess } from 'node:child_process';
import type { Socket } from 'node:net';
import { x } from 'tinyexec';
import { onAbort } from '../runtime/abort';
import { onExit } from '../runtime/exit';
import { after } from '../runtime/timers';
import { killTree, terminateTree } from './process-tree';
import { existsOnWindows } from './windows-program';

/** How long to read on after the exit, when something that the program left behind holds its pipes open. */
const LINGER_MS = 500;

/** A program to run. */
export interface Program {
  readonly command: string;
  readonly args: readonly string[];
  readonly cwd: string | URL | undefined;
  readonly env: NodeJS.ProcessEnv;
}

/** How a program ended. */
export interface Ending {
  readonly exitCode: number | null;
  readonly signal: NodeJS.Signals | null;
  /** Why it never started. */
  readonly error?: NodeJS.ErrnoException;
}

/** Runs a program to its end. If `stop` aborts, it is ended together with all that it started. Never rejects. */
export async function runProgram(
  { command, args, cwd, env }: Program,
  onData: (stream: 'stdout' | 'stderr', chunk: Buffer) => void,
  stop: AbortSignal,
): Promise<Ending> {
  let child: ChildProcess;
  try {
    // PATH stays the caller's own, without node_modules/.bin put before it.
    child = x(command, [...args], { nodePath: false, nodeOptions: { cwd, env, stdio: ['ignore', 'pipe', 'pipe'] } })
      .process as ChildProcess;
  } catch (error) {
    return { exitCode: null, signal: null, error: error as Error };
  }

  const { pid } = child;
  const runs = (): boolean => child.exitCode === null && child.signalCode === null;
  let killing: Promise<void> | undefined;
  const undos = [
    onExit(() => pid && runs() && terminateTree(pid)),
    onAbort(stop, () => {
      if (pid && runs()) killing = killTree(pid);
    }),
  ];
  for (const name of ['stdout', 'stderr'] as const) {
    const forward = (chunk: Buffer): void => onData(name, chunk);
    const stream = child[name] as Socket | null;
    stream?.on('data', forward);
    // Still drained, so that a daemon does not die of a closed pipe; but it does not keep this process alive.
    undos.push(() => stream?.off('data', forward).unref?.());
  }

  const ending = await new Promise<Ending>((resolve) => {
    child.once('error', (error) => resolve({ exitCode: null, signal: null, error }));
    child.once('close', (exitCode, signal) => resolve({ exitCode, signal }));
    child.once('exit', (exitCode, signal) => {
      // After one more poll, in case the timer was due only because this thread was blocked.
      undos.push(after(LINGER_MS, () => setImmediate(resolve, { exitCode, signal })));
    });
  });
  await killing;
  for (const undo of undos) undo();
  const missing = process.platform === 'win32' && ending.exitCode === 1 && !existsOnWindows(command, cwd, env);
  return missing ? { exitCode: null, signal: null, error: Object.assign(new Error(), { code: 'ENOENT' }) } : ending;
}
