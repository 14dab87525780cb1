import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { anchorsOf, PAGES, readText, relativeLinks, ROOT } from './markdown.js';

function leadsSomewhere(page, link) {
  const [path, anchor] = decodeURI(link).split('#');
  const target = path ? join(dirname(page), path) : page;
  if (!existsSync(join(ROOT, target))) return false;
  return !anchor || !target.endsWith('.md') || anchorsOf(readText(target)).includes(anchor);
}

test.each(PAGES)('every relative link of %s leads to a file, and to a heading if it names one', (page) => {
  expect(relativeLinks(readText(page)).filter((link) => !leadsSomewhere(page, link))).toEqual([]);
});
