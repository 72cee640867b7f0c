// Downloads of the sessions that meet some conditions.

import { callForAll } from '../shared/api.js';
import { button, download, field, html, notice, select, toCheck } from '../shared/dom.js';
import { reporting } from './staff.js';
import { ACCEPTED, bytesOf, contentOf, TIMEOUT_SECONDS } from './uploads.js';

/** @type {Record<string, string>} */
const OTHERS = {
  wide: 'A row for each subject and side',
  codebook: 'Codebook',
  redcap: 'REDCap data dictionary',
  'qs.json': 'CDISC QS, as Dataset-JSON',
  'qs.xpt': 'CDISC QS, as SAS transport',
  'qs.csv': 'CDISC QS, as CSV',
  items: 'Items, their codes and parameters',
  'fhir.jsonl': 'FHIR resources',
};

/** @param {() => Record<string, unknown>} conditions
 * @param {string[]} [instruments] To choose from, where the conditions name none. */
export function downloads(conditions, instruments = []) {
  const format = select([
    ['csv', 'CSV'],
    ['xlsx', 'Excel'],
    ['jsonl', 'JSON Lines'],
  ]);
  const [instrument, message] = [select(instruments.map((id) => [id, id])), notice()];
  const warnings = html('div', { role: 'status' });
  const other = select(Object.entries(OTHERS));
  const repeats = select([
    ['', 'Stop, and say which'],
    ['first', 'Keep the first'],
    ['last', 'Keep the last'],
  ]);
  const [studyId, language] = [
    html('input', { autocomplete: 'off' }),
    html('input', { autocomplete: 'off', placeholder: 'The patient’s' }),
  ];
  const codes = html('input', { type: 'file', accept: ACCEPTED });
  const forWide = [field('With two results for one visit', repeats)];
  const forQs = [
    field('STUDYID', studyId),
    field('Answers’ wording, such as en', language),
    field('Your codes, as an edited table of items', codes),
  ];

  function offer() {
    for (const one of forWide) one.hidden = other.value !== 'wide';
    for (const one of forQs) one.hidden = !other.value.startsWith('qs');
  }

  /** @param {string} what A table, perhaps with its only format. @param {object} more */
  async function save(what, more) {
    const [table, kind = table === 'redcap' ? 'csv' : format.value] = what.split('.');
    /** @type {Record<string, unknown>} */
    const request = { ...conditions(), ...more, table, format: kind };
    if (table === 'scores' && !request.instrumentId) throw new Error('Choose a questionnaire above first.');
    warnings.replaceChildren();
    const pieces = await callForAll('exports', request, TIMEOUT_SECONDS);
    if (!pieces.every((piece) => 'content' in piece)) throw new Error('The file did not arrive whole. Try again.');
    warnings.append(...pieces.flatMap((piece) => piece.warnings).map(toCheck));
    const bytes = pieces.map((piece) => bytesOf(piece.content));
    // Excel reads a CSV file as UTF-8 only if it starts with a byte order mark.
    const mark = kind === 'csv' && bytes.some((piece) => piece.some((byte) => byte > 127)) ? ['\uFEFF'] : [];
    const name = request.instrumentId ?? (instruments.length === 1 ? instruments[0] : undefined);
    download(`${name ? `${name}-` : ''}${table}.${kind}`, [...mark, ...bytes], 'application/octet-stream');
  }

  async function saveOther() {
    const file = codes.files?.[0];
    const qs = {
      studyId: studyId.value.trim(),
      language: language.value.trim(),
      codes: file && (await contentOf(file, 'export')),
    };
    if (other.value.startsWith('qs') && !qs.studyId) throw new Error('Give the STUDYID.');
    await save(
      other.value,
      other.value === 'wide' ? { repeats: repeats.value } : other.value.startsWith('qs') ? qs : {},
    );
  }

  /** @param {string} table */
  const tidy = (table) =>
    button(`Download the ${table}`, () =>
      reporting(message, () => save(table, instrument.value ? { instrumentId: instrument.value } : {})),
    );

  other.addEventListener('change', offer);
  offer();
  return [
    html('h2', {}, 'Download'),
    html(
      'div',
      { class: 'fields' },
      instruments.length > 1 && field('Questionnaire', instrument),
      field('Format', format),
      tidy('scores'),
      tidy('answers'),
    ),
    html(
      'div',
      { class: 'fields' },
      field('Another table', other),
      ...forWide,
      ...forQs,
      button('Download it', () => reporting(message, saveOther)),
    ),
    message,
    warnings,
  ];
}
