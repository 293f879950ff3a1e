/** A command with which a program tells a service to hide a value. */
export interface MaskCommand {
  /** Matches the command up to its value, which is the rest of the line. */
  readonly start: RegExp;
  /** Matches the escapes in the value, such as `%0A`. Each ends in the two hexadecimal digits of its character. */
  readonly escapes: RegExp;
}

/** The syntax of one CI service's log. */
export interface Service {
  /** The environment variable that the service sets. */
  readonly variable: string;
  /** The environment variable that it sets for a run in debug mode. */
  readonly debugVariable?: string;
  /** Matches text that the service would run as a command. A space after the match makes it harmless. */
  readonly commandStart: RegExp;
  /** The commands by which it learns a secret. */
  readonly maskCommands?: readonly MaskCommand[];
  /** Whether it looks for compiler errors in the log, which it finds only in lines without our gutter. */
  readonly hasProblemMatchers?: boolean;
  /** Whether its log viewer garbles OSC 8 links. */
  readonly garblesLinks?: boolean;
  /** `body` folded away under `title`, followed by `next`. All three have been defused. */
  fold(title: string, body: string, next: string): string;
  /** The line that marks a warning or an error. */
  annotate?(level: 'warning' | 'error', text: string): string;
  /** `text` with its first line made the heading of an open section. */
  heading?(text: string): string;
  /** The line that registers a secret. */
  mask?(secret: string): string;
}
