import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { constants, mkdtempSync, openSync, rmSync } from 'node:fs';
import { createServer, Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { outputOf } from '../runtime/system-tool';

/** The two ends of a pipe that a child can be given as both stdout and stderr. */
export interface Pipe {
  readonly reader: Socket;
  /** A file descriptor. */
  readonly writer: number;
}

/**
 * Opens a pipe, if one can be had: Node makes one for each stream of a child, and has no `pipe()` call. macOS gets
 * none, because it does not tell an event loop when a FIFO's last writer has gone.
 */
export async function openPipe(): Promise<Pipe | undefined> {
  // Bun's `Socket` reads nothing from a descriptor, so all output would be lost.
  if (process.versions.bun) return undefined;
  if (process.platform === 'win32') return openNamedPipe();
  return process.platform === 'linux' ? (openFifo(tmpdir()) ?? openFifo('/dev/shm')) : undefined;
}

/** Linux can open a FIFO as `/dev/stdout` or `/dev/stderr`, unlike the sockets that Node would give the child. */
function openFifo(parent: string): Pipe | undefined {
  let folder: string | undefined;
  try {
    folder = mkdtempSync(join(parent, 'bullets-'));
    const path = join(folder, 'fifo');
    outputOf('mkfifo', [path]);
    // Opening one end blocks until the other is open, unless it is the reading end and is opened with O_NONBLOCK.
    const reader = new Socket({ fd: openSync(path, constants.O_RDONLY | constants.O_NONBLOCK), writable: false });
    return { reader, writer: openSync(path, constants.O_WRONLY) };
  } catch {
    // The folder is missing or read-only, or there is no `mkfifo`.
    return undefined;
  } finally {
    if (folder) rmSync(folder, { recursive: true, force: true });
  }
}

async function openNamedPipe(): Promise<Pipe | undefined> {
  const path = `\\\\.\\pipe\\bullets-${randomUUID()}`;
  const server = createServer();
  try {
    await once(server.listen({ path, exclusive: true }), 'listening');
    // Opened as a file, this end is synchronous. `net.connect` would give an overlapped handle, on which programs can hang.
    const writer = openSync(path, 'r+');
    const [reader] = await once(server, 'connection');
    return { reader, writer };
  } catch {
    // A sandbox may refuse named pipes.
    return undefined;
  } finally {
    server.close();
  }
}
