import type { Settings } from '../rows/config';

const COMMAND = /^[ \t]*::([\w-]+)(?: [^\r\n]*?)?::(.*)\r?\n/gm;
const ANNOTATIONS = ['error', 'warning', 'notice'];

/** Deals with the commands for GitHub's runner that a program prints, which would otherwise become mere text. */
export class RunnerCommands {
  readonly #settings: Settings;
  readonly #annotates: boolean;
  /** The name that ends `::stop-commands::`, with which the program has marked what follows as not its own. */
  #resumeAt: string | undefined;

  /** Unless it `annotates`, only masks are obeyed. */
  constructor(settings: Settings, annotates: boolean) {
    this.#settings = settings;
    this.#annotates = annotates;
  }

  /** Whole lines, without those that have been obeyed or passed on. */
  filter(block: string): string {
    if (!block.includes('::')) return block;
    return block.replace(COMMAND, (line, name: string, data: string) =>
      this.#take(line.trim(), name, data) ? '' : line,
    );
  }

  #take(line: string, name: string, data: string): boolean {
    const { relay, output, clean } = this.#settings;
    if (this.#resumeAt !== undefined) {
      if (name === this.#resumeAt) this.#resumeAt = undefined;
      return false;
    }
    if (name === 'stop-commands') this.#resumeAt = data;
    if (name === 'add-mask' && data.trim() !== '') {
      output.redact([data.replaceAll('%0D', '\r').replaceAll('%0A', '\n').replaceAll('%25', '%')]);
      relay?.(`::add-mask::${data}`);
      return true;
    }
    if (!relay || !this.#annotates || !ANNOTATIONS.includes(name)) return false;
    relay(clean(line));
    return true;
  }
}

/** An unfinished line, without the start of a secret that it is about to name. */
export function withoutMask(line: string): string {
  return line.replace(/(?<=::add-mask::).+/, '***');
}
