import { element, type Content } from './dom.js';

/** A table that scrolls within its own box. Each row's first cell is that row's header. */
export function dataTable(name: string, headers: string[], rows: Content[][]): HTMLElement {
  const head = element(
    'tr',
    {},
    headers.map((header) => element('th', { scope: 'col' }, header)),
  );
  const body = rows.map(([first, ...rest]) =>
    element(
      'tr',
      {},
      element('th', { scope: 'row' }, first),
      rest.map((cell) => element('td', {}, cell)),
    ),
  );
  return element(
    'div',
    { class: 'scroller', role: 'group', 'aria-label': name, tabindex: '0' },
    element('table', {}, element('thead', {}, head), element('tbody', {}, body)),
  );
}
