import type { TableColumn, TableRow } from "../document/blocks.js";
import { attributes, type Content, Markup, markup } from "./markup.js";
import type { NumberedTable } from "./outline.js";
import { SHORT_TABLE, spansOf } from "./outline.js";

/** A cell of up to this many characters, such as an estimate with its interval, stays on one line. */
const UNBROKEN = 32;
/** A word longer than this, such as a hash, may break anywhere. */
const LONG_WORD = /\S{30}/;

/** Text with its line breaks kept. */
export function withBreaks(text: string): Markup {
  return new Markup(markup`${text}`.source.replaceAll("\n", "<br>"));
}

export function tableToHtml({ number, caption, columns, rows, footnotes = [] }: NumberedTable): Markup {
  return markup`<figure class="${rows.length <= SHORT_TABLE ? "table short" : "table"}" id="table-${number}">\n${[
    markup`<figcaption><b>Table ${number}.</b> ${withBreaks(caption)}</figcaption>`,
    markup`<div class="scroll" data-fit>\n<table>\n<thead>\n${headRows(columns)}\n</thead>`,
    markup`<tbody>\n${rows.map((row) => bodyRow(row, columns))}\n</tbody>\n</table>\n</div>`,
    footnotes.map((footnote) => markup`<p class="footnote">${withBreaks(footnote)}</p>`),
  ]}\n</figure>`;
}

function tableRow(cells: Markup[], role?: string): Markup {
  return markup`<tr${attributes({ class: role })}>${new Markup(cells.map((cell) => cell.source).join(""))}</tr>`;
}

function headRows(columns: TableColumn[]): Content {
  const labels = columns.map(({ label, align }) => markup`<th scope="col" class="${align}">${withBreaks(label)}</th>`);
  const spanners = spansOf(columns).map(({ text, count }) =>
    text
      ? markup`<th scope="colgroup" colspan="${count}"><div>${withBreaks(text)}</div></th>`
      : markup`<td colspan="${count}"></td>`,
  );
  return [spanners.length > 0 && tableRow(spanners, "spans"), tableRow(labels)];
}

function bodyRow({ cells, role }: TableRow, columns: TableColumn[]): Markup {
  if (role === "heading" && cells.length <= 1) {
    return tableRow(
      [markup`<th scope="rowgroup" colspan="${columns.length}">${withBreaks(cells[0] ?? "")}</th>`],
      role,
    );
  }
  const cell = ({ align }: TableColumn, k: number) => {
    const text = cells[k] ?? "";
    const unbroken = text.length <= (align === "right" ? UNBROKEN : UNBROKEN / 2);
    const wrapping = LONG_WORD.test(text) ? "anywhere" : "wraps";
    const classes = [align === "right" && "right", !unbroken && wrapping].filter(Boolean).join(" ");
    return markup`<td${attributes({ class: classes || undefined })}>${withBreaks(text)}</td>`;
  };
  return tableRow(columns.map(cell), role);
}
