import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { connect, createServer, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** The path of a socket may have about a hundred bytes. */
const LONGEST_FOLDER = 70;

/** The two ends of a pipe. */
export interface Pipe {
  readonly reader: Socket;
  readonly writer: Socket;
}

/** A pipe that a child can be given as both stdout and stderr. Node makes one for each, and has no call for a pair. */
export async function openPipe(): Promise<Pipe> {
  const base = Buffer.byteLength(tmpdir()) > LONGEST_FOLDER ? '/tmp' : tmpdir();
  // Nobody else may enter the folder, or guess the name.
  const folder = process.platform === 'win32' ? undefined : mkdtempSync(join(base, 'bullets-'));
  const path = folder ? join(folder, 'pipe') : `\\\\.\\pipe\\bullets-${randomBytes(16).toString('hex')}`;
  const server = createServer({ pauseOnConnect: true });
  try {
    await once(server.listen({ path, exclusive: true }), 'listening');
    const reader = connect(path);
    const [[writer]] = await Promise.all([once(server, 'connection'), once(reader, 'connect')]);
    return { reader, writer };
  } finally {
    server.close();
    if (folder) rmSync(folder, { recursive: true, force: true });
  }
}
