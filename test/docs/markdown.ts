import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../../', import.meta.url));

export const PAGES = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)].filter(
  (page) => page.endsWith('.md') && existsSync(join(ROOT, page)),
);

export const readText = (path) => readFileSync(join(ROOT, path), 'utf8').replaceAll('\r\n', '\n');

const FENCE = /^( *)(`{3,}|~{3,})[ \t]*(\w*).*\n([^]*?)^ *\2[ \t]*$/gm;
const HEADING = /^#+ +(.+)$/gm;

/** Each fenced block, with the comment directly above it and the next block under the same heading. */
export function blocksOf(markdown) {
  const blocks = [];
  let end = 0;
  for (const match of markdown.matchAll(FENCE)) {
    const [whole, indent, , language, text] = match;
    const before = markdown.slice(end, match.index);
    const block = {
      language: language.toLowerCase(),
      text: text.replace(new RegExp(`^${indent}`, 'gm'), ''),
      line: markdown.slice(0, match.index).split('\n').length,
      comment: /<!-- *(.*?) *-->\s*$/.exec(before)?.[1],
    };
    if (blocks.length > 0 && !before.match(HEADING)) blocks.at(-1).next = block;
    blocks.push(block);
    end = match.index + whole.length;
  }
  return blocks;
}

/** The targets of links and images that stay within the repository. */
export function relativeLinks(markdown) {
  const prose = markdown.replace(FENCE, '').replace(/`[^`\n]*`/g, '');
  const links = prose.matchAll(/\]\(([^)\s]+)|^\[[^\]]+\]: +(\S+)|\b(?:src|href)="([^"]+)/gm);
  return [...links].map((match) => match.slice(1).find(Boolean)).filter((link) => !/^[a-z]+:/.test(link));
}

/** The headings' anchors, as GitHub forms them. */
export function anchorsOf(markdown) {
  return [...markdown.replace(FENCE, '').matchAll(HEADING)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}

/** A shell block's commands, less its comments. Quotes and backslashes carry a command over several lines. */
export function commandsOf(script) {
  const commands = script.match(/#.*|(?=\S)(?: #.*|'[^']*'|"(?:\\[^]|[^"\\])*"|\\[^]|.)+/g) ?? [];
  return commands.filter((command) => !command.startsWith('#'));
}
