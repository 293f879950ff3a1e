import type { ChildProcess } from 'node:child_process';
import { closeSync } from 'node:fs';
import type { Socket } from 'node:net';
import { onAbort } from '../runtime/abort';
import { onExit } from '../runtime/exit';
import { afterPolling } from '../runtime/timers';
import { interruptIn } from '../work/interrupt';
import type { StreamName } from './capture';
import { feedInput } from './input';
import { openPipe } from './one-pipe';
import { FOR_RUN } from './options';
import { ProcessTree } from './process-tree';
import type { Program } from './program';
import { start, wasMissing } from './spawn';

/** How long to read on after the exit, when something that the program left behind holds its pipes open. */
const LINGER_MS = 500;
const KILL_DELAY_MS = 1000;
/** After an interrupt a person is watching, who can press Ctrl-C again. So a server gets time to shut down. */
const INTERRUPT_KILL_DELAY_MS = 15_000;

/** How a program ended. */
export interface ProcessEnd {
  readonly exitCode: number | null;
  readonly signal: NodeJS.Signals | null;
  /** Why it never started. */
  readonly error?: NodeJS.ErrnoException;
}

/**
 * Runs a program to its end, and never rejects. If `stopper` aborts, the program is ended together with all that it has
 * started. An input that fails aborts `stopper` with its error.
 */
export async function runProgram(
  program: Program,
  onData: (stream: StreamName, chunk: Buffer) => void,
  stopper: AbortController,
  warn: (message: string) => void,
): Promise<ProcessEnd> {
  const stop = stopper.signal;
  const merged = program.options.merge && !program.terminal ? await openPipe() : undefined;
  let child: ChildProcess;
  try {
    stop.throwIfAborted();
    child = start(program, merged?.writer);
  } catch (error) {
    merged?.reader.destroy();
    return { exitCode: null, signal: null, error: error as Error };
  } finally {
    // The child has its own copy of the write end. While ours is open, the reader would never see the end.
    if (merged) closeSync(merged.writer);
  }

  const tree = child.pid ? new ProcessTree(child, child.pid, warn) : undefined;
  const streams = { stdout: merged?.reader ?? child.stdout, stderr: child.stderr } as Record<
    StreamName,
    Socket | null
  >;
  let killing: Promise<void> | undefined;
  const kill = (): void => {
    const defaultDelay = tree?.hadCtrlC || interruptIn(stop.reason) ? INTERRUPT_KILL_DELAY_MS : KILL_DELAY_MS;
    const holdsOutput = (): boolean => Object.values(streams).some((stream) => stream?.readable);
    // After Ctrl-C a batch file such as npm.cmd asks whether to stop, and waits for the answer or the end of its stdin.
    if (tree?.hadCtrlC && process.platform === 'win32' && program.options[FOR_RUN]?.holdsStdin)
      child.stdin?.destroy();
    killing = tree?.end(program.options.killDelay ?? defaultDelay, holdsOutput);
  };
  const undos = [
    onExit(() => tree?.terminate()),
    onAbort(stop, kill),
    // The program is ended, because it would take the end of its stdin for the end of a whole input.
    feedInput(program.options.input, child.stdin, (error) => stopper.abort(error)),
  ];
  const closings = (['stdout', 'stderr'] as const).map((name) => {
    const forward = (chunk: Buffer): void => onData(name, chunk);
    const stream = streams[name];
    stream?.on('data', forward).on('error', () => {});
    // The pipe stays open, or a daemon that the command has left would die of SIGPIPE. It must not keep this process alive.
    undos.push(() => stream?.off('data', forward).unref?.());
    return stream && new Promise((resolve) => stream.once('close', resolve));
  });

  const ending = await new Promise<ProcessEnd>((resolve) => {
    child.once('error', (error) => resolve({ exitCode: null, signal: null, error }));
    child.once('exit', (exitCode, signal) => {
      Promise.all(closings).then(() => resolve({ exitCode, signal }));
      undos.push(afterPolling(LINGER_MS, () => resolve({ exitCode, signal })));
    });
  });
  if (!stop.aborted) await tree?.awaitLateInterrupt();
  await killing;
  for (const undo of undos) undo();
  const missing = wasMissing(program, ending.exitCode);
  return missing ? { exitCode: null, signal: null, error: Object.assign(new Error(), { code: 'ENOENT' }) } : ending;
}
