/** What there is to know about the log of one CI service. */
export interface Service {
  /** The variable that it sets. */
  readonly variable: string;
  /** Text that it would take for a command. A space after the match makes that harmless. */
  readonly commandStart: RegExp;
  /** `body` folded away under `title`, followed by `next`. None of them holds anything that it obeys. */
  fold(title: string, body: string, next: string): string;
  /** The line that marks a warning or an error, if it has one. */
  annotate?(level: 'warning' | 'error', text: string): string;
}
