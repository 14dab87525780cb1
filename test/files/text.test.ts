import { describe, expect, test } from 'vitest';
import { expectRefusal, read, summary } from './read.js';

const CLEAN = 'sample_id,risk\n0041,0.05\n1E5,0.007\n';
const SAMPLES = [
  ['0041', 0.05],
  ['1E5', 0.007],
];
const NO_RISKS = [
  ['0041', null],
  ['1E5', null],
];
const utf16 = (text) => Buffer.from(text, 'utf16le');
const latin1 = (text) => Buffer.from(text, 'latin1');

describe('a file reads like a clean one', () => {
  test.each(
    Object.entries({
      'a byte-order mark': `\uFEFF${CLEAN}`,
      'UTF-16LE': utf16(`\uFEFF${CLEAN}`),
      'UTF-16BE': utf16(`\uFEFF${CLEAN}`).swap16(),
      'unmarked UTF-16LE': utf16(CLEAN.trim()),
      'unmarked UTF-16BE and padding': utf16(`${CLEAN}\x1A\0`).swap16(),
      'Ctrl-Z and NULs': `${CLEAN}\x1A${'\0'.repeat(501)}`,
      'mixed line ends': 'sample_id,risk\r0041,0.05\r\n1E5,0.007\n',
      tabs: CLEAN.replaceAll(',', '\t'),
      pipes: CLEAN.replaceAll(',', '|'),
      'semicolons and decimal commas': 'sample_id;risk\n0041;0,05\n1E5;0,007',
      'a sep line': `sep=:\n${CLEAN.replaceAll(',', ':')}`,
      quotes: '"sample_id","risk"\n "0041" ,"0,05"\n"1E5","0.007"',
      'stray quotes': 'note,sample_id,risk\n5" tube,0041,0.05\n"big" tube,1E5,0.007',
      'a note of two lines': 'sample_id,risk,note\n0041,0.05,"late,\nbut cold, sealed"\n1E5,0.007,',
      'odd spaces': '\u00A0Sample\u00A0ID , RISK\n\u200B0041\u00A0,0.05\n1E5\u3000,\u202F0.007',
      percentages: 'sample_id,risk\n0041,5%\n1E5,0.7\u00A0%',
      'a percent header': 'sample_id,"Risk\n(%)"\n0041,5\n1E5,0.7%',
      'short numbers': 'sample_id,risk\n0041,.05\n1E5,7E-3',
      'trailing delimiters': 'sample_id,risk\n0041,0.05,\n1E5,0.007,,',
      'ragged rows': 'sample_id,risk,note\n0041,0.05\n1E5,0.007,late, but cold',
      'empty rows and columns': '\n,,,\n,risk,,SampleID\n\n,0.05,,0041\n , ,,\n,0.007,,1E5\n,,,',
      titles: `Sample list; week 3, "final\nSample\n\n${CLEAN}`,
      'a title with a column name': `Sample, Monday\n${CLEAN}`,
      comments: `# sample_id, risk\n# made today\n${CLEAN}`,
      'a commented header': `# ${CLEAN}`,
      'a repeated header': 'sample_id,risk\n0041,0.05\n\uFEFFsample_id,risk\n1E5,0.007',
      'a weaker id column': 'id,sample-id,risk\n1,0041,0.05\n2,1E5,0.007',
      'ids guarded for Excel': 'sample_id,risk\n="0041",0.05\n"=""1E5""",0.007',
    }),
  )('with %s', async (_, file) => {
    expect(await summary(file)).toEqual({ samples: SAMPLES, warnings: [] });
  });

  test.each([
    'Sample ID',
    '#SampleID',
    'sample',
    'Specimen Id',
    'ID',
    'Barcode',
    'Accession #',
    'Sample No.',
  ])('with one column named %s', async (name) => {
    expect(await summary(`${name}\n0041\n1E5`)).toEqual({ samples: NO_RISKS, warnings: [] });
  });
});

test('a risk of 0 may stand before a column of whole numbers', async () => {
  const { samples } = await summary('sample_id,risk,age\nA,0,45\nB,0.1,50\nC,,3');
  expect(samples).toEqual([
    ['A', 0],
    ['B', 0.1],
    ['C', null],
  ]);
});

test('ids that resemble remarks or names stay samples', async () => {
  const { samples } = await summary('sample_id,risk\nTotal,0.1\n#12,\nsample,0.2\nTotal-1,\n"Lee, A",');
  expect(samples.map(([id]) => id)).toEqual(['Total', '#12', 'sample', 'Total-1', 'Lee, A']);
});

describe('code pages', () => {
  test('windows-1252 is the fallback, with a warning that names the option', async () => {
    const { samples, warnings } = await read(latin1('id\n\x80\x8A\x96\xFC'));
    expect(samples[0].id).toBe('€Š–ü');
    expect(warnings).toEqual([
      { code: 'ENCODING_GUESSED', message: expect.stringContaining('pass encoding') },
    ]);
  });

  test.each([
    ['windows-1251', '\xC2\xE5', 'Ве'],
    ['shift_jis', '\x95\x5C', '表'],
    ['windows-1251', '\xC3\xBC', 'Гј'],
  ])('encoding=%s is obeyed', async (encoding, bytes, id) => {
    expect(await summary(latin1(`id\n${bytes}`), { encoding })).toEqual({
      samples: [[id, null]],
      warnings: [],
    });
  });

  test('a byte-order mark outranks the option', async () => {
    expect((await read('\uFEFFid\nü', { encoding: 'windows-1251' })).samples[0].id).toBe('ü');
  });

  test('an unknown encoding is refused', () =>
    expectRefusal(CLEAN, /encoding must be .* "x"/, { encoding: 'x' }));
});

describe('a warning tells of', () => {
  test.each([
    ['a total', `${CLEAN}Total,0.057`, SAMPLES, 'ROWS_SKIPPED'],
    ['footers', `${CLEAN}\n2 samples\nPrinted on 3 May\n# end\n\`\`\``, SAMPLES, 'ROWS_SKIPPED'],
    ['a count under the ids', 'ward,id\nN,0041\nS,1E5\nTotal,2', NO_RISKS, 'ROWS_SKIPPED'],
    ['a sample above the header', `0007,0.1\n${CLEAN}`, SAMPLES, 'ROWS_SKIPPED'],
    ['rows below a weaker header', `barcode\nAB\n${CLEAN}`, SAMPLES, 'ROWS_SKIPPED'],
    ['a closing sentence', `${CLEAN}Keep on ice`, [...SAMPLES, ['Keep on ice', null]], 'POSSIBLE_FOOTER'],
    ['a column named like risk', 'id,risk group\n0041,high\n1E5,low', NO_RISKS, 'COLUMN_IGNORED'],
    ['a column of fractions', 'id,x\n0041,0.05\n1E5,0.007', NO_RISKS, 'COLUMN_IGNORED'],
    ['percentages that may be fractions', 'id,risk %\nA,0.05', [['A', 0.0005]], 'SMALL_PERCENTAGES'],
  ])('%s', async (_, file, samples, code) => {
    expect(await summary(file)).toEqual({ samples, warnings: [code] });
  });
});

describe('a refusal gives the row and the cause of', () => {
  test.each([
    ['a repeated id', 'Title\n\nid,note\nA,"x\ny"\n\nA,', /Row 7: the id "A" is repeated from row 4/],
    ['ids that differ only unseen', 'id\né 1\ne\u0301\u00A01', /Row 3: .* repeated from row 2/],
    ['a missing id', `${CLEAN},0.1`, /Row 4: the sample id in column A is empty/],
    ['a word as risk', `${CLEAN}C,high`, /Row 4: the risk "high" is not a number/],
    ['hexadecimal', `${CLEAN}C,0x1`, /Row 4: .* not a number/],
    ['a bare percentage', `${CLEAN}C,5`, /Row 4: .* "5". If it is a percentage/],
    ['a negative risk', `${CLEAN}C,-0.1`, /Row 4: the risk must be from 0 to 1/],
    ['two id columns', 'sample_id,Sample ID\nA,B', /Row 1: the sample id column is ambiguous/],
    ['two weak id columns', 'id,sample\nA,B', /Row 1: the sample id column is ambiguous/],
    ['two risk columns', 'id,risk,Risk (%)\nA,0.1,10', /Row 1: the risk column is ambiguous/],
    ['an unknown risk column', 'id,risk score\nA,0.1', /Row 1: column B \("risk score"\) is ambiguous/],
    ['an unknown unit', 'id,risk (‰)\nA,0.5', /Row 1: column B .* is ambiguous/],
    ['an unclosed quote', 'id,risk,note\nA,0.1,"late\nB,0.2,', /Row 2: a quote is opened/],
    ['quotes that swallow a row', 'id,risk,note\nA,0.1,"late\nB,0.2,5"\nC,0.1,', /Row 2: .* further rows/],
    ['a swallowed row before the id', 'note,id\n"x,A\ny",B', /Row 2: .* further rows/],
    ['an id of two lines', 'id\n"A\nB"', /Row 2: .* several lines/],
    ['a split risk', 'id,risk\nA,0,05', /Row 2: the risk may be "0,05"/],
    ['a split percentage', 'id,risk %,note\nA,1,5,x', /Row 2: the risk may be "1,5"/],
    ['a split risk that fills a column', 'id,risk,note\nB,0.1,x\nA,0,05', /Row 3: the risk may be "0,05"/],
    ['shifted fields', 'note,id\nlate, cold,A', /Row 2: "A" stands beyond/],
    ['unnamed risks', 'id\nA;0.05', /Row 2: "0.05" stands beyond/],
    ['another delimiter', `${CLEAN}C;0.1`, /Row 4: "C;0.1" is not separated by ","/],
    ['a second header', 'sample_id\nA\nsample_id,risk\nB,0.1', /Row 3: .* second header/],
    [
      'a stray byte in UTF-8',
      Buffer.concat([Buffer.from('id\nüé\n'), latin1('\xFF')]),
      /Row 3: .* not valid utf-8/,
    ],
    ['control codes', `${CLEAN}C\0D,0.1`, /row 4 holds control codes/],
    ['no header', 'A,0.1\nB,0.2', /No sample id column was found. Row 1/],
    ['no samples', 'sample_id,risk\n', /no samples/],
    ['an empty file', '', /empty/],
    ['an old workbook', latin1('\xD0\xCF\x11\xE0\xA1\xB1'), /old \.xls/],
    ['a PDF', '%PDF-1.7\nid\nA', /PDF/],
    ['a form upload', `--x\r\nContent-Disposition: form-data\r\n\r\n${CLEAN}--x--`, /multipart/],
  ])('%s', (_, file, message) => expectRefusal(file, message));

  test('a missing risk, when there is no prevalence', async () => {
    await expectRefusal(`${CLEAN}C,`, /Row 4: sample "C" has no risk/, { riskRequired: true });
    await expectRefusal('id\nA', /Row 2: sample "A" has no risk/, { riskRequired: true });
  });
});

test('a file may hold maxSamples, and no more', async () => {
  expect((await summary(`${CLEAN}Total,2`, { maxSamples: 2 })).samples).toEqual(SAMPLES);
  await expectRefusal(CLEAN, /Row 3: .* more than 1 samples/, { code: 'LIMIT_EXCEEDED', maxSamples: 1 });
});

test('endless columns and remarks are refused', async () => {
  const options = { code: 'LIMIT_EXCEEDED', maxSamples: 5 };
  await expectRefusal(`id\nA${','.repeat(20_000)}`, /Row 2 has more than 16,384 columns/, options);
  await expectRefusal(`id\n${'# x\n'.repeat(2000)}`, /more than 5 rows/, options);
});
