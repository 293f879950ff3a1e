import { constants, mkdtempSync, openSync, rmSync } from 'node:fs';
import { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { outputOf } from '../runtime/system-tool';

/** The two ends of a pipe that a child can be given as both stdout and stderr. */
export interface Fifo {
  readonly reader: Socket;
  readonly writer: Socket;
  /** The writer's file descriptor. */
  readonly descriptor: number;
}

/**
 * Opens a FIFO, if one can be had. Node would give the child sockets, which Linux cannot open as `/dev/stdout` or
 * `/dev/stderr`. Other systems can, and macOS does not tell an event loop when a FIFO's last writer has gone.
 */
export function openFifo(): Fifo | undefined {
  return process.platform === 'linux' ? (openIn(tmpdir()) ?? openIn('/dev/shm')) : undefined;
}

function openIn(parent: string): Fifo | undefined {
  let folder: string | undefined;
  try {
    folder = mkdtempSync(join(parent, 'bullets-'));
    const path = join(folder, 'fifo');
    outputOf('mkfifo', [path]);
    // Opening one end blocks until the other is open, unless it is the reading end and is opened with O_NONBLOCK.
    const reader = new Socket({ fd: openSync(path, constants.O_RDONLY | constants.O_NONBLOCK), writable: false });
    const descriptor = openSync(path, constants.O_WRONLY);
    return { reader, writer: new Socket({ fd: descriptor, readable: false }), descriptor };
  } catch {
    // The folder is missing or read-only, or there is no `mkfifo`.
    return undefined;
  } finally {
    if (folder) rmSync(folder, { recursive: true, force: true });
  }
}
