import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { expectRefusal, summary } from './read.js';
import { workbookParts, xlsx, zip } from './xlsx.js';

const SHEET = 'xl/worksheets/sheet1.xml';
const ROWS = [
  ['sample_id', 'risk'],
  ['A', 0.05],
];
const READ = { samples: [['A', 0.05]], warnings: [] };
const LIMIT = { code: 'LIMIT_EXCEEDED' };

function edited(path, from, to, rows = ROWS) {
  const parts = workbookParts({ Samples: rows });
  expect(parts[path]).toMatch(from);
  return Buffer.from(zip({ ...parts, [path]: parts[path].replace(from, to) }));
}

test.each(['openpyxl.xlsx', 'xlsxwriter.xlsx', 'windows-1252.csv'])(
  '%s gives its four samples',
  async (name) => {
    const { samples } = await summary(
      readFileSync(new URL(`../fixtures/worklists/${name}`, import.meta.url)),
    );
    expect(samples).toEqual([
      ['0041', 0.05],
      ['1E5', 0.012],
      ['Šárka–7', 0.2],
      ['S-4', 0.007],
    ]);
  },
);

test.each([
  ['0041', '0041'],
  ['123456789012345', 123456789012345],
  ['120000000000', { xml: '<v>1.2E+11</v>' }],
  ['1.1', { xml: '<v>1.1000000000000001</v>' }],
  ['0041', { value: 41, format: '0000' }],
  ['12345', { value: 12345, format: '0000' }],
  ['S-041', { value: 41, format: '"S-"000;[Red]0' }],
  ['01-234', { value: 1234, format: '00\\-000' }],
  ['41', { value: 41, format: 'General' }],
  [
    'A&B😀',
    {
      type: 'inlineStr',
      xml: '<is><r><t>A&amp;</t></r><r><t>_x0042_&#x1F600;</t></r><rPh><t>x</t></rPh></is>',
    },
  ],
  ['S7', { type: 'str', xml: '<f>"S"&amp;7</f><v>S7</v>' }],
])('an id cell that shows %s keeps it', async (id, cell) => {
  expect((await summary(xlsx([['id'], [cell]]))).samples).toEqual([[id, null]]);
});

test.each([
  ['risk', { value: 0.054, format: 9 }],
  ['Risk (%)', { value: 0.054, format: '0.0%' }],
  ['Risk (%)', 5.4],
  ['risk', { value: 5.4, format: '0.0"%"' }],
  ['risk', { value: 0.054, format: '0' }],
  ['risk', '5,4 %'],
  ['risk', { xml: '<f>27/500</f><v>5.3999999999999999E-2</v>' }],
])('under %s, %j is a risk of 0.054', async (name, cell) => {
  expect(
    (
      await summary(
        xlsx([
          ['id', name],
          ['A', cell],
        ]),
      )
    ).samples,
  ).toEqual([['A', 0.054]]);
});

test.each([
  [[{ value: 45000, format: 14 }, 0.1], /Row 4: the id is stored as a date/],
  [['B', { value: 0.5, format: 'h:mm' }], /Row 4: the risk is stored as a date/],
  [[1234567890123450000, 0.1], /Row 4: the id is a number of more than 15 digits/],
  [[{ type: 'e', xml: '<v>#REF!</v>' }], /Row 4: the id is the spreadsheet error "#REF!"/],
  [['B', { type: 'e', xml: '<v>#N/A</v>' }], /Row 4: the risk is the spreadsheet error/],
  [['B', { xml: '<f>1/20</f><v/>' }], /Row 4: the risk is a formula with no saved result/],
  [['B', { type: 'b', xml: '<v>1</v>' }], /Row 4: the risk "TRUE" is not a number/],
])('the row %j is refused', (row, message) => expectRefusal(xlsx([...ROWS, [], row]), message));

test('the 0 that stands in for a result not yet calculated is no risk', () => {
  const rows = [ROWS[0], ['A', { xml: '<f>1/20</f><v>0</v>' }]];
  const file = edited('xl/workbook.xml', '</sheets>', '</sheets><calcPr fullCalcOnLoad="1"/>', rows);
  return expectRefusal(file, /Row 2: .* no saved result/);
});

describe('a sheet reads the same', () => {
  test.each([
    ['with namespace prefixes', /<(\/?)/g, '<$1x:'],
    ['without addresses', / r="\w+"/g, ''],
    ['with a huge dimension', '<sheetData>', '<dimension ref="A1:XFD1048576"/><sheetData>'],
    ['with a far empty cell', '</sheetData>', '<row r="1048576"><c r="XFD1048576" s="0"/></row></sheetData>'],
  ])('%s', async (_, from, to) => {
    expect(await summary(edited(SHEET, from, to))).toEqual(READ);
  });
});

describe('further sheets', () => {
  test('are refused if they hold samples', () =>
    expectRefusal(
      zip(workbookParts({ Mon: ROWS, Tue: [['id'], ['B']] })),
      /"Mon" and "Tue" both hold samples/,
    ));

  test('are named in a warning if they hold anything else', async () => {
    const file = zip(workbookParts({ Notes: [['B', 0.1]], Blank: [], Template: [ROWS[0]], Samples: ROWS }));
    expect(await summary(file)).toEqual({ ...READ, warnings: ['SHEET_IGNORED'] });
  });
});

describe('sizes', () => {
  const bomb = () => edited(SHEET, '<sheetData>', `<sheetData>${' '.repeat(2_000_000)}`);

  test('a workbook too large when unzipped is refused', () =>
    expectRefusal(bomb(), /1,000,000 bytes/, LIMIT));

  test('also when its headers claim less', () => {
    const file = bomb();
    file.writeUInt32LE(100, file.indexOf(SHEET) - 30 + 22);
    file.writeUInt32LE(100, file.lastIndexOf(SHEET) - 46 + 24);
    return expectRefusal(file, /1,000,000 bytes/, LIMIT);
  });

  test.each([
    ['1048576', 'XFD', /Row 1048576: the sample id in column A is empty/, {}],
    ['2000000000', 'A', /more than 1,048,576 rows/, LIMIT],
    ['3', 'ZZZZZZ', /more than 16,384 columns/, LIMIT],
  ])('a lone cell in row %s, column %s is refused', (row, column, message, options) => {
    const far = `<row r="${row}"><c r="${column}${row}"><v>1</v></c></row></sheetData>`;
    return expectRefusal(edited(SHEET, '</sheetData>', far), message, options);
  });
});

test('a Zip64 directory is read', async () => {
  const file = Buffer.from(xlsx(ROWS));
  const [entry, end] = [file.lastIndexOf(SHEET) - 46, file.length - 22];
  const extra = Buffer.from([1, 0, 8, 0, 0, 0, 0, 0, 0, 0, 0, 0]);
  file.copy(extra, 4, entry + 20, entry + 24);
  file.writeUInt32LE(0xffffffff, entry + 20);
  file.writeUInt16LE(extra.length, entry + 30);
  expect(await summary(Buffer.concat([file.subarray(0, end), extra, file.subarray(end)]))).toEqual(READ);
});

test('damage is refused, even where it leaves a valid number', async () => {
  const file = Buffer.from(zip(workbookParts({ Samples: ROWS }), 0));
  await expectRefusal(file.subarray(0, -40), /damaged/);
  file.write('0.95', file.indexOf('0.05'));
  await expectRefusal(file, /damaged/);
  await expectRefusal(edited(SHEET, '</sheetData></worksheet>', ''), /damaged/);
});

test('other zip files are told apart', async () => {
  await expectRefusal(zip({ 'content.xml': '<a/>' }), /\.ods/);
  await expectRefusal(zip({ 'samples.csv': 'id\nA' }), /not an xlsx workbook/);
});
