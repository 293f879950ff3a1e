import type { Service } from './service';

/** Azure Pipelines, after "Logging commands" in its manual and `Command.cs` in microsoft/azure-pipelines-agent. */
export const azure: Service = {
  variable: 'TF_BUILD',
  // The agent's commands and the viewer's formatting, both anywhere in a line.
  commandStart: /##(?=(?:vso)?\[)/gi,
  fold: (title, body, next) => `##[group]${title}\n${body}\n##[endgroup]\n${next}`,
  annotate: (level, text) =>
    `##vso[task.logissue type=${level}]${text.replaceAll('%', '%AZP25').replaceAll('\n', '%0A')}`,
};
