import { button, element, type Content } from './dom.js';

export interface Warning {
  code: string;
  message: string;
}

/** The server's words name API arguments, which the dashboard's users have never seen. */
const PLAIN_WARNINGS: Partial<Record<string, string>> = {
  ZERO_PREVALENCE:
    'With a prevalence of 0% no sample is ever positive, so these figures are the best case. If positives are only rare, enter a small prevalence such as 0.1.',
  POOL_SIZE_CAPPED:
    'Your largest pool limits the plan. Larger pools may save more, if your assay were validated for them.',
  ENCODING_GUESSED:
    'The file is not UTF-8, and was read as Western European. If letters in the ids look wrong, choose its encoding above.',
  SEARCH_EDGE: 'The search stopped at the end of its range, and larger pools may save more.',
};

export function warningText({ code, message }: Warning): string {
  return PLAIN_WARNINGS[code] ?? message;
}

export function warningNotice(...content: Content[]): HTMLElement {
  return element('p', { class: 'notice warning' }, element('strong', {}, 'Note: '), content);
}

export function warningNotices(warnings: readonly Warning[]): HTMLElement[] {
  return warnings.map((warning) => warningNotice(warningText(warning)));
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function errorNotice(error: unknown, retry?: () => void): HTMLElement {
  return element(
    'div',
    { class: 'notice error', role: 'alert' },
    element('p', {}, element('strong', {}, 'Error: '), messageOf(error)),
    retry ? button('Try again', retry) : null,
  );
}

export function hint(...content: Content[]): HTMLElement {
  return element('p', { class: 'hint' }, content);
}
