import { spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { constants, mkdtempSync, openSync, rmSync } from 'node:fs';
import { connect, createServer, Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** The path of a Unix socket is limited to about 100 bytes, so a longer temporary folder cannot hold one. */
const LONGEST_FOLDER = 70;

/** The two ends of a pipe. */
export interface Pipe {
  readonly reader: Socket;
  readonly writer: Socket;
}

/** A pipe that a child can be given as both stdout and stderr. Node makes one for each, and has no `pipe()` call. */
export async function openPipe(): Promise<Pipe> {
  if (process.platform === 'win32') return openSockets(`\\\\.\\pipe\\bullets-${randomBytes(16).toString('hex')}`);
  // The folder is private, so no other user can connect before we do.
  const folder = mkdtempSync(join(Buffer.byteLength(tmpdir()) > LONGEST_FOLDER ? '/tmp' : tmpdir(), 'bullets-'));
  try {
    return openFifo(join(folder, 'fifo')) ?? (await openSockets(join(folder, 'socket')));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/**
 * Linux cannot open a socket as `/dev/stdout` or `/dev/stderr`, so `echo x > /dev/stderr` needs a FIFO there. Other
 * systems duplicate the descriptor for those paths, which works for a socket. `undefined` if `mkfifo` is missing.
 */
function openFifo(path: string): Pipe | undefined {
  if (process.platform !== 'linux' || spawnSync('mkfifo', [path], { stdio: 'ignore' }).status !== 0)
    return undefined;
  // Opening one end blocks until the other is open, unless it is the reading end and is opened with O_NONBLOCK.
  const reader = new Socket({ fd: openSync(path, constants.O_RDONLY | constants.O_NONBLOCK), writable: false });
  return { reader, writer: new Socket({ fd: openSync(path, constants.O_WRONLY), readable: false }) };
}

async function openSockets(path: string): Promise<Pipe> {
  const server = createServer({ pauseOnConnect: true });
  try {
    await once(server.listen({ path, exclusive: true }), 'listening');
    const reader = connect(path);
    const [[writer]] = await Promise.all([once(server, 'connection'), once(reader, 'connect')]);
    return { reader, writer };
  } finally {
    server.close();
  }
}
