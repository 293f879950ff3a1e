// With every entry importing the main one, the build makes one shared chunk instead of four, which loads faster.
import './index';
import { notNegative } from './model/validate';
import { DashboardDisplay } from './render/dashboard/display';
import { OPEN_DISPLAY, type TerminalRenderer } from './render/display';

/** How the dashboard looks. */
export interface DashboardOptions {
  /** Shown at the top, before the counts. */
  title?: string | undefined;
  /** The most lines that the pane of recent messages takes. Default 8. */
  messages?: number | undefined;
}

/** A full-screen renderer: `new Logger({ renderer: dashboard() })`. Without a terminal the logger writes plainly. */
export function dashboard(options: DashboardOptions = {}): TerminalRenderer {
  const title = String(options.title ?? '');
  const messages = Math.floor(notNegative('messages', options.messages) ?? 8);
  return { fullScreen: true, [OPEN_DISPLAY]: (coordinator) => new DashboardDisplay(coordinator, title, messages) };
}
