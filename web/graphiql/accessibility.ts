/** Mends, as GraphiQL draws it, the markup that a screen reader or a keyboard cannot use. */
export function keepAccessible(root: HTMLElement): void {
  new MutationObserver(() => {
    nameEditors(root);
    unnestTabs(root);
  }).observe(root, { subtree: true, childList: true, attributeFilter: ['aria-selected'] });
}

function nameEditors(root: HTMLElement): void {
  for (const editor of root.querySelectorAll('.CodeMirror')) {
    const name = editor.closest('section[aria-label]')?.getAttribute('aria-label') ?? 'Editor';
    editor.querySelector('textarea')?.setAttribute('aria-label', name);
    editor.querySelector('.CodeMirror-scroll')?.setAttribute('tabindex', '0');
  }
}

/** The role of tab hides the buttons that each tab holds, so the tabs become a plain list. */
function unnestTabs(root: HTMLElement): void {
  root.querySelector('.graphiql-tabs')?.removeAttribute('role');
  for (const tab of root.querySelectorAll('.graphiql-tab[aria-selected]')) {
    tab.setAttribute('aria-current', tab.getAttribute('aria-selected')!);
    tab.removeAttribute('aria-selected');
    tab.removeAttribute('role');
  }
}
