import { quote } from '../../engine/errors.js';
import type { Header } from '../table/header.js';
import { riskIn } from '../table/risk.js';
import { badRow, cellAt, tidy, type Cell } from '../table/row.js';
import type { TextRow } from './split-rows.js';

const DECIMALS = /^\d+(e[+-]?\d+)?\s*%?$/i;

/** Refuses rows whose fields may not stand under their names, because a quote or a delimiter went astray. */
export class Alignment {
  private readonly lastNamedColumn: number;
  /** The first risk of 0 that digits follow: two values, or one with a decimal comma. */
  private doubtful: [TextRow, Cell, Cell] | undefined;
  private digitsFollowOtherRisks = false;

  constructor(
    private readonly header: Header<TextRow>,
    private readonly delimiter: string,
  ) {
    this.lastNamedColumn = header.row.cells[header.row.cells.length - 1].column;
    this.checkQuotes(header.row);
  }

  checkQuotes(row: TextRow): void {
    if (row.hasUnclosedQuote) throw badRow(row, 'a quote is opened and not closed. Close it, or delete it.');
    const swallowing = row.hasQuotedField && row.cells.find((cell) => this.holdsRows(cell));
    if (!swallowing) return;
    throw badRow(
      row,
      `the quoted text ${quote(swallowing.text)} seems to take in further rows. Close the quote on its own line.`,
    );
  }

  checkSample(row: TextRow): void {
    if (this.delimiter === ',') this.checkDecimalComma(row);
    this.checkExtraFields(row);
    if (
      row.width === 1 &&
      this.lastNamedColumn > 0 &&
      !row.hasQuotedField &&
      /[,;\t|]/.test(row.cells[0].text)
    ) {
      throw badRow(
        row,
        `${quote(row.cells[0].text)} is not separated by ${quote(this.delimiter)}, as the header is.`,
      );
    }
  }

  finish(): void {
    if (this.doubtful && !this.digitsFollowOtherRisks) throw splitRisk(...this.doubtful);
  }

  /** Whether a line of a multi-line field would be a sample's row without the quotes. */
  private holdsRows(cell: Cell): boolean {
    if (!cell.text.includes('\n')) return false;
    const { id, risk, inPercent } = this.header;
    return cell.text.split('\n').some((line, index) => {
      const offset = index === 0 ? cell.column : 0;
      if (offset > id.column || !line.includes(this.delimiter)) return false;
      const fields = line.split(this.delimiter, this.lastNamedColumn + 1);
      const text = risk ? tidy(fields[risk.column - offset] ?? '') : '';
      return text ? riskIn({ text }, inPercent) !== undefined : offset + fields.length > this.lastNamedColumn;
    });
  }

  private checkDecimalComma(row: TextRow): void {
    const risk = cellAt(row, this.header.risk?.column);
    const next = risk && cellAt(row, risk.column + 1);
    if (!next || !DECIMALS.test(next.text)) return;
    if (!/^\d+$/.test(risk.text)) {
      this.digitsFollowOtherRisks = true;
    } else if (row.width > this.header.row.width || !cellAt(this.header.row, next.column)) {
      throw splitRisk(row, risk, next);
    } else if (risk.text === '0' && !this.header.inPercent) {
      this.doubtful ??= [row, risk, next];
    }
  }

  /** Extra fields are harmless only after an id and a risk that lead the row, where nothing can have shifted them. */
  private checkExtraFields(row: TextRow): void {
    const last = row.cells[row.cells.length - 1];
    if (last.column <= this.lastNamedColumn) return;
    if (this.header.id.column === 0 && this.header.risk?.column === 1 && cellAt(row, 1)) return;
    throw badRow(
      row,
      `${quote(last.text)} stands beyond the header's last column. Name its column, or put quotes around text that holds ${quote(this.delimiter)}.`,
    );
  }
}

function splitRisk(row: TextRow, whole: Cell, decimals: Cell): Error {
  return badRow(
    row,
    `the risk may be ${quote(`${whole.text},${decimals.text}`)}, split in two by its comma. Write risks with a decimal point (0.0 for none), or separate columns by semicolons.`,
  );
}
