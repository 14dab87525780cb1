import { strToU8, zipSync } from 'fflate';

const MAIN = 'http://schemas.openxmlformats.org/spreadsheetml/2006/main';
const OFFICE = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const PACKAGE = 'http://schemas.openxmlformats.org/package/2006';
const TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml';

const escape = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('"', '&quot;');

const links = (targets) =>
  `<Relationships xmlns="${PACKAGE}/relationships">${targets
    .map(
      ([kind, path], index) =>
        `<Relationship Id="rId${index + 1}" Type="${OFFICE}/${kind}" Target="${path}"/>`,
    )
    .join('')}</Relationships>`;

/**
 * A workbook of one sheet. A cell is a string, a number, null, `{ value, format }` with a format's
 * code or built-in number, or `{ type, xml }` for its stored form.
 */
export const xlsx = (rows) => zip(workbookParts({ Samples: rows }));

export const zip = (parts, level = 6) =>
  zipSync(Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, strToU8(xml)])), {
    level,
    mtime: '2020-01-01',
  });

/** A workbook's XML by path, from rows by sheet name. */
export function workbookParts(sheets) {
  const strings = [];
  const formats = [0];
  const cellXml = (cell, address) => {
    if (cell === null) return '';
    if (typeof cell === 'string') return `<c r="${address}" t="s"><v>${strings.push(cell) - 1}</v></c>`;
    if (cell.xml) return `<c r="${address}" t="${cell.type ?? 'n'}">${cell.xml}</c>`;
    const style = cell.format ? formats.push(cell.format) - 1 : 0;
    return `<c r="${address}" s="${style}"><v>${cell.value ?? cell}</v></c>`;
  };
  const rowXml = (cells, index) =>
    `<row r="${index + 1}">${cells.map((cell, column) => cellXml(cell, String.fromCharCode(65 + column) + (index + 1))).join('')}</row>`;
  const names = Object.keys(sheets);
  const paths = names.map((_, index) => `worksheets/sheet${index + 1}.xml`);
  const sheetParts = names.map((name, index) => [
    `xl/${paths[index]}`,
    `<worksheet xmlns="${MAIN}"><sheetData>${sheets[name].map(rowXml).join('')}</sheetData></worksheet>`,
  ]);
  const targets = [
    ...paths.map((path) => ['worksheet', path]),
    ['sharedStrings', 'sharedStrings.xml'],
    ['styles', 'styles.xml'],
  ];
  return {
    '[Content_Types].xml': contentTypes([['sheet.main', 'workbook.xml'], ...targets]),
    '_rels/.rels': links([['officeDocument', 'xl/workbook.xml']]),
    'xl/_rels/workbook.xml.rels': links(targets),
    'xl/workbook.xml': `<workbook xmlns="${MAIN}" xmlns:r="${OFFICE}"><sheets>${names
      .map((name, index) => `<sheet name="${escape(name)}" sheetId="${index + 1}" r:id="rId${index + 1}"/>`)
      .join('')}</sheets></workbook>`,
    'xl/sharedStrings.xml': `<sst xmlns="${MAIN}">${strings.map((text) => `<si><t>${escape(text)}</t></si>`).join('')}</sst>`,
    'xl/styles.xml': styles(formats),
    ...Object.fromEntries(sheetParts),
  };
}

function contentTypes(parts) {
  const overrides = parts.map(
    ([kind, path]) => `<Override PartName="/xl/${path}" ContentType="${TYPE}.${kind}+xml"/>`,
  );
  return `<Types xmlns="${PACKAGE}/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>${overrides.join('')}</Types>`;
}

function styles(formats) {
  const ids = formats.map((format, index) => (typeof format === 'number' ? format : 164 + index));
  const codes = formats.map((format, index) =>
    typeof format === 'number' ? '' : `<numFmt numFmtId="${ids[index]}" formatCode="${escape(format)}"/>`,
  );
  const cellStyles = ids.map((id) => `<xf numFmtId="${id}"/>`);
  return `<styleSheet xmlns="${MAIN}"><numFmts>${codes.join('')}</numFmts><cellStyleXfs><xf numFmtId="0"/></cellStyleXfs><cellXfs>${cellStyles.join('')}</cellXfs></styleSheet>`;
}
