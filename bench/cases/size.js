// A huge message with colours, control codes, CJK and newlines in it, as a line and as a spinner.
import { contest, cpuMilliseconds, loadBullets } from '../contest.js';

const PIECE = `\x1b[31m${'text '.repeat(16)}\x1b[39m 日本語\t\x07\n`;

const cost = (characters) => async () => {
  const { Logger } = await loadBullets();
  const log = new Logger({ isTTY: true, columns: 100, rows: 30, write: (text) => Buffer.byteLength(text) });
  const show = (message) => {
    log.info(message);
    log.spinner(message).success();
  };
  show(PIECE.repeat(2000));
  const message = PIECE.repeat(characters / PIECE.length);
  return cpuMilliseconds(() => show(message));
};

await contest({ '10 MB': cost(1e7), '1 MB': cost(1e6) });
