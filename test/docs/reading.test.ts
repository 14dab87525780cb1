import { expect, test } from 'vitest';
import { anchorsOf, blocksOf, commandsOf, relativeLinks } from './markdown.js';
import { differences, parseShown } from './shown.js';

test.each([
  ['42.62', 42.6219, true],
  ['42.63', 42.6219, false],
  ['42.60', 42.6219, false],
  ['1.2e-5', 0.0000124, true],
  ['1.2e-5', 0.0000126, false],
  ['0', null, false],
  ['null', 0, false],
  ['"P 1.0"', 'P 1.0', true],
  ['"5"', 5, false],
  ['{ "a": 1 }', { a: 1, b: 2 }, true],
  ['{ "a": null }', {}, false],
  ['{}', null, false],
  ['[1]', [1, 2], false],
  ['[{ "a": [1, 2] }]', [{ a: [2, 1] }], false],
])('whether a page that shows %s matches the answer %j is %s', (shown, actual, matches) => {
  expect(differences(parseShown(shown), actual).length === 0).toBe(matches);
});

test("a block's answer is the next block, across prose but not across a heading", () => {
  const page =
    '<!-- after a restart -->\n\n```sh\n# a\n```\nProse.\n  ```json\n  1\n  ```\n## B\n```json\n2\n```';
  const [call, answer, other] = blocksOf(page);
  expect(call).toMatchObject({ language: 'sh', line: 3, comment: 'after a restart', next: { text: '1\n' } });
  expect(answer.next).toBeUndefined();
  expect(other.comment).toBeUndefined();
});

test('a command runs on over quoted and escaped line ends', () => {
  const script = "# It's first.\ncurl a \\\n -d '{\n}' # It's long.\n\ncurl \"b's\"\n";
  expect(commandsOf(script)).toEqual(["curl a \\\n -d '{\n}' # It's long.", 'curl "b\'s"']);
});

test('links and headings are found outside code', () => {
  const page =
    '# The `id`, again\n[`a`](a.md#x) ![b](b.png) [c](https://example.org) `d[0](1)`\n```\n# [e](e)\n```';
  expect(relativeLinks(page)).toEqual(['a.md#x', 'b.png']);
  expect(anchorsOf(page)).toEqual(['the-id-again']);
});
