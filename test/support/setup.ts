import { afterEach, expect, vi } from 'vitest';
import { reportedFaults } from '../../src/runtime/faults';

// The tests set their own environment, whatever terminal or CI service runs them.
const READ_BY_THE_LOGGER =
  /^(BULLETS_|CI$|GITHUB_|RUNNER_DEBUG|SYSTEM_DEBUG|GITLAB_CI|TF_BUILD|TEAMCITY_|BUILDKITE|JENKINS_|MAKEFLAGS|MAKELEVEL|NODE_DISABLE_COLORS|LANG|LC_|ACCESSIBLE|NO_COLOR|FORCE_COLOR|CLICOLOR|TERM|TMUX|STY$|XTERM_|WT_|ConEmu|PTYXIS_|KONSOLE_)/;
for (const name of Object.keys(process.env)) if (READ_BY_THE_LOGGER.test(name)) delete process.env[name];
// On Windows too, this stands for a terminal that shows Unicode.
process.env.TERM = 'xterm-256color';

afterEach(() => {
  vi.useRealTimers();
  // A test that provokes a fault takes it from the list itself.
  expect(reportedFaults().splice(0), 'an error that the library caught').toEqual([]);
});
