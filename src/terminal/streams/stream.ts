import type { Writable } from 'node:stream';

/** Where output goes: anything with `write(string)`. */
export interface OutputStream {
  /** Takes the text. */
  write(text: string): unknown;
  /** Whether it is a terminal. */
  isTTY?: boolean | undefined;
  /** The terminal's width. */
  columns?: number | undefined;
  /** The terminal's height. */
  rows?: number | undefined;
}

/** An output stream with the further members of Node's own streams, all optional, since a caller's may have none. */
export type NodeStream = OutputStream &
  Partial<
    Pick<Writable, 'on' | 'once' | 'off' | 'errored' | 'writableCorked' | 'writableEnded' | 'writableLength'>
  > & {
    write(chunk: string | Buffer, callback: (error?: Error | null) => void): unknown;
    fd?: number;
    bytesWritten?: number;
    _handle?: { setBlocking?(blocking: boolean): void; getWindowSize?(size: number[]): number };
  };

/** The file descriptor, if `stream` is this process's stdout or stderr. */
export function stdioDescriptor(stream: NodeStream): 1 | 2 | undefined {
  if (stream.fd === 1 && stream === process.stdout) return 1;
  return stream.fd === 2 && stream === process.stderr ? 2 : undefined;
}
