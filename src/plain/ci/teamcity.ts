import type { Service } from './service';

const escaped = (text: string): string => text.replace(/['|[\]]/g, '|$&').replaceAll('\n', '|n');

/** TeamCity. Source: "Service Messages" in its manual. */
export const teamcity: Service = {
  variable: 'TEAMCITY_VERSION',
  commandStart: /##(?=teamcity\[)/gi,
  fold: (title, body, next) =>
    `##teamcity[blockOpened name='${escaped(title)}']\n${body}\n##teamcity[blockClosed name='${escaped(title)}']\n${next}`,
  annotate: (level, text) => `##teamcity[message text='${escaped(text)}' status='${level.toUpperCase()}']`,
};
