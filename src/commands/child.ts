import type { ChildProcess } from 'node:child_process';
import type { Socket } from 'node:net';
import { onAbort } from '../runtime/abort';
import { onExit } from '../runtime/exit';
import { after } from '../runtime/timers';
import { currentInterrupt, interruptIn } from '../work/interrupt';
import type { StreamName } from './capture';
import { openFifo } from './fifo';
import { feedInput } from './input';
import { killTree, outputPipeOf, terminateTree, writersTo } from './process-tree';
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
  /** Why its input could not be read. */
  readonly inputError?: Error;
}

/** Runs a program to its end. If `stop` aborts, it is ended together with all that it started. Never rejects. */
export async function runProgram(
  program: Program,
  onData: (stream: StreamName, chunk: Buffer) => void,
  stop: AbortSignal,
): Promise<ProcessEnd> {
  const merged = program.options.merge && !program.terminal ? openFifo() : undefined;
  let child: ChildProcess;
  try {
    child = start(program, merged);
  } catch (error) {
    merged?.reader.destroy();
    return { exitCode: null, signal: null, error: error as Error };
  } finally {
    // The child has its own copy of the write end. While ours is open, the reader would never see the end.
    merged?.writer.destroy();
  }

  const { pid } = child;
  const runs = (): boolean => child.exitCode === null && child.signalCode === null;
  let killing: Promise<void> | undefined;
  let inputError: Error | undefined;
  const interruptBeforeStart = currentInterrupt();
  const pipe = pid && !program.terminal ? outputPipeOf(pid) : undefined;
  const kill = (): void => {
    const afterCtrlC = !interruptBeforeStart && currentInterrupt()?.isCtrlC === true;
    const defaultDelay = afterCtrlC || interruptIn(stop.reason) ? INTERRUPT_KILL_DELAY_MS : KILL_DELAY_MS;
    const roots = pid && runs() ? [pid] : [];
    // Ctrl-C ends a wrapper script at once, while the server that it has started is still closing.
    if (afterCtrlC && pipe) roots.push(...writersTo(pipe));
    killing ??= killTree(roots, program.options.killDelay ?? defaultDelay, afterCtrlC);
  };
  const undos = [
    onExit(() => pid && runs() && terminateTree(pid)),
    onAbort(stop, kill),
    feedInput(program.options.input, child.stdin, (error) => {
      // The program is killed, because it would take the end of its stdin for the end of a whole input.
      inputError = error;
      kill();
    }),
  ];
  const streams = { stdout: merged?.reader ?? child.stdout, stderr: child.stderr } as Record<
    StreamName,
    Socket | null
  >;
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
      // The event loop polls once more first: if this thread was blocked, output may be waiting though the time is up.
      undos.push(after(LINGER_MS, () => setImmediate(resolve, { exitCode, signal })));
    });
  });
  await killing;
  for (const undo of undos) undo();
  if (inputError) return { ...ending, inputError };
  const missing = wasMissing(program, ending.exitCode);
  return missing ? { exitCode: null, signal: null, error: Object.assign(new Error(), { code: 'ENOENT' }) } : ending;
}
