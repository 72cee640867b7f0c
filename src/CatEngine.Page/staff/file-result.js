// A scored file: how it was read, what came of it, and the download.

import { histogram } from '../shared/charts.js';
import { rowsOf } from './csv.js';
import { aside, download, html, paragraph, table, toCheck } from '../shared/dom.js';
import { WORKBOOK_TYPE } from './uploads.js';

const PREVIEW_ROWS = 8;

/** @param {string} name @param {import('../shared/types.js').ScoredFile} scored
 * @param {() => Promise<import('../shared/types.js').ScoredFile | undefined>} asWorkbook */
export async function fileResult(name, { summary, content: csv }, asWorkbook) {
  const rows = rowsOf(await csv.text());
  /** @type {string[]} */
  const header = rows.next().value;
  const places = summary.sets.map((set) =>
    header.findLastIndex((column) => column.replace(/^'/, '') === set.scoreColumn),
  );
  const scores = places.map(() => /** @type {number[]} */ ([]));
  const preview = [];
  for (const row of rows) {
    if (preview.length < PREVIEW_ROWS) preview.push(row);
    places.forEach((place, set) => row[place] && scores[set].push(Number(row[place])));
  }

  // The first column, which is usually the id, and then the results.
  const brief = (/** @type {string[]} */ row) => [row[0], ...row.slice(Math.max(1, places[0]))];
  const stem = `${name.replace(/(\.\w{3,4})+$/, '')}-scored`;
  const save = () => download(`${stem}.csv`, ['\uFEFF', csv]);
  const saveWorkbook = async () => {
    const workbook = await asWorkbook();
    if (workbook) download(`${stem}.xlsx`, [workbook.content], WORKBOOK_TYPE);
  };
  return [
    html(
      'div',
      { class: 'actions' },
      html('button', { class: 'primary', onclick: save }, 'Download the scored file'),
      html('button', { onclick: saveWorkbook }, 'Download it for Excel'),
    ),
    ...summary.warnings.map(toCheck),
    ...summary.sets.flatMap((set, at) =>
      describe(set, scores[at], summary.sets.length > 1 ? `: ${set.prefix.trim() || set.scoreColumn}` : ''),
    ),
    html('h2', {}, 'First rows'),
    table('First rows', brief(header), preview.map(brief)),
    aside(`Read as ${summary.format}. Scored by ${summary.method}.`),
  ];
}

/** @param {import('../shared/types.js').SetSummary} set @param {number[]} scores @param {string} suffix */
const describe = (set, scores, suffix) => [
  html('h2', {}, `Scores${suffix}`),
  paragraph(
    `${set.scored} scored, ${set.partial} of them from only some answers; ` +
      `${set.unanswered - set.blank} with too few answers; ${set.blank} blank; ${set.refused} refused.`,
  ),
  set.refused > 0 && html('div', { class: 'notice' }, ...set.examples.map((example) => paragraph(example))),
  scores.length > 0 && histogram('How the scores are spread', set.scoreColumn.replace(set.prefix, ''), scores),
  html('h2', {}, `How the columns were matched${suffix}`),
  table(
    `Columns${suffix}`,
    ['Column', 'Its name', 'Read as'],
    set.columns.map((one) => [`${one.number}`, one.name, one.meaning]),
  ),
];
