import { stripStyles } from '../format/ansi';
import { SERVICES } from '../plain/ci/services';
import type { Settings } from '../rows/config';

/** A line that may hold a command, and its line break. */
const CANDIDATE = /^(.*(?:::|##).*)\r?\n?/gm;
const GITHUB_COMMAND = /^\s*::([\w-]+)(?: .*?)?::(.*)/;
const ANNOTATIONS = ['error', 'warning', 'notice'];
/** Those of all services are honoured everywhere, because the value is a secret wherever the program runs. */
const MASK_COMMANDS = Object.values(SERVICES).flatMap((service) => service.maskCommands ?? []);

/** Handles the masks and annotations that a program prints for a CI service, which would otherwise be defused. */
export class RunnerCommands {
  readonly #settings: Settings;
  readonly #annotates: boolean;
  /** The token that ends `::stop-commands::`, with which a program marks the following lines as untrusted. */
  #resumeAt: string | undefined;

  /** If `annotates` is false, only masks are handled. */
  constructor(settings: Settings, annotates: boolean) {
    this.#settings = settings;
    this.#annotates = annotates;
  }

  /** Takes whole lines, and returns them without the commands that it has handled. */
  filter(block: string): string {
    if (!block.includes('::') && !block.includes('##')) return block;
    return block.replace(CANDIDATE, (whole, line: string) => this.#handle(line) ?? whole);
  }

  /** Returns what is left to show of a line whose command was handled, and `undefined` for any other line. */
  #handle(line: string): string | undefined {
    const { relay, output, clean } = this.#settings;
    const [, name = '', data] = GITHUB_COMMAND.exec(line) ?? [];
    if (this.#resumeAt !== undefined) {
      if (name === this.#resumeAt) this.#resumeAt = undefined;
      return undefined;
    }
    const mask = findMask(line);
    if (mask) {
      output.secrets.add([mask.secret]);
      relay?.mask(mask.secret);
      return mask.before.trim() && `${mask.before}\n`;
    }
    if (name.toLowerCase() === 'stop-commands') this.#resumeAt = data;
    if (!relay?.annotates || !this.#annotates || !ANNOTATIONS.includes(name.toLowerCase())) return undefined;
    relay.write(clean(line.trim()));
    return '';
  }
}

/** An unfinished line with the value of its mask command hidden, since that is not yet a known secret. */
export function withoutMask(line: string): string {
  return line.replace(CANDIDATE, (whole, part: string) => {
    const mask = findMask(part);
    return mask ? `${mask.before}***${whole.slice(part.length)}` : whole;
  });
}

function findMask(styledLine: string): { before: string; secret: string } | undefined {
  // A colour code before the command would hide it, and one after it would become a part of the secret.
  const line = stripStyles(styledLine);
  for (const { start, escapes } of MASK_COMMANDS) {
    const match = start.exec(line);
    const value = match ? line.slice(match.index + match[0].length) : '';
    const secret = value.replace(escapes, (code) => String.fromCharCode(Number.parseInt(code.slice(-2), 16)));
    if (match && secret.trim() !== '') return { before: line.slice(0, match.index), secret };
  }
  return undefined;
}
