/** A list is declared once, as columns. Its table and its CSV file both come from them. */
import { stringify } from 'csv-stringify/sync';
import { chunks } from '../../platform/concurrency.js';
import { mapInTurns } from '../../platform/turns.js';
import { today } from '../oslo.js';
import type { Answer } from '../visit.js';
import { html, type Content, type Markup } from './html.js';

export interface Column<Row> {
  readonly heading: string;
  readonly value: (row: Row) => string | number;
  /** In place of the value, on a page. */
  readonly cell?: (row: Row) => Content;
  readonly style?: 'figure' | 'unbroken';
  readonly isOnlyInFile?: boolean;
}

/** The first column names its row. On a narrow screen each row becomes a card, whose labels come from `data-label`. */
export function table<Row>(
  labelledBy: string,
  columns: readonly Column<Row>[],
  rows: readonly Row[],
): Markup {
  const shown = columns.filter(({ isOnlyInFile }) => !isOnlyInFile);
  const cellsOf = (row: Row): Markup[] =>
    shown.map(({ heading, value, cell = value, style }, index) =>
      index === 0
        ? html`<th scope="row" class="${style}">${cell(row)}</th>`
        : html`<td class="${style}" data-label="${heading}">${cell(row)}</td>`,
    );
  return html`<table aria-labelledby="${labelledBy}">
    <thead>
      <tr>
        ${shown.map(({ heading, style }) => html`<th scope="col" class="${style}">${heading}</th>`)}
      </tr>
    </thead>
    <tbody>
      ${rows.map(
        (row) =>
          html`<tr>
            ${cellsOf(row)}
          </tr>`,
      )}
    </tbody>
  </table>`;
}

/**
 * A spreadsheet runs a cell that starts with one of these signs. One that splits on another separator than ours makes
 * new cells inside a text, so the signs are also disarmed after each separator.
 */
const FORMULA = /(^|[,;\t\r\n])([\s"]*[=+\-@＝＋－＠])/g;

/** Norwegian Excel splits on semicolons, and needs the byte order mark to read UTF-8. Each of `gaps` gets a row at the end. */
export async function csvFile<Row>(
  name: string,
  columns: readonly Column<Row>[],
  rows: readonly Row[],
  gaps: readonly string[],
): Promise<Answer> {
  const lines = await mapInTurns(rows, (row) => columns.map(({ value }) => value(row)));
  for (const gap of gaps) lines.push(columns.map((_, index) => (index === 0 ? gap : '')));
  const options = {
    delimiter: ';',
    record_delimiter: '\r\n',
    quoted_string: true,
    cast: { string: (text: string) => text.replace(FORMULA, "$1'$2") },
  };
  const parts = await mapInTurns(chunks([columns.map(({ heading }) => heading), ...lines], 50), (some) =>
    stringify(some, options),
  );
  return { csv: `\uFEFF${parts.join('')}`, filename: `${name}-${today()}.csv` };
}
