import type { Service } from './service';

const escaped = (text: string): string =>
  text.replaceAll('%', '%AZP25').replaceAll('\r', '%0D').replaceAll('\n', '%0A');

const escapes = /%(?:0D|0A|3B|5D|AZP25)/g;

/** Azure Pipelines. Sources: "Logging commands" in its manual, and `Command.cs` in microsoft/azure-pipelines-agent. */
export const azure: Service = {
  variable: 'TF_BUILD',
  debugVariable: 'SYSTEM_DEBUG',
  // The agent's commands and the viewer's formatting, both anywhere in a line.
  commandStart: /##(?=(?:vso)?\[)/gi,
  maskCommands: [
    { start: /##vso\[task\.setsecret(?: [^\]]*)?\]/i, escapes },
    { start: /##vso\[task\.setvariable (?=[^\]]*\bissecret= *true\b)[^\]]*\]/i, escapes },
  ],
  fold: (title, body, next) => `##[group]${title}\n${body}\n##[endgroup]\n${next}`,
  annotate: (level, text) => `##vso[task.logissue type=${level}]${escaped(text)}`,
  mask: (secret) => `##vso[task.setsecret]${escaped(secret)}`,
};
