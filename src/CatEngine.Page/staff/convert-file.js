// Converting a column of a file.

import { errorText } from '../shared/api.js';
import {
  actions,
  aside,
  button,
  download,
  field,
  fill,
  form,
  html,
  latestOnly,
  notice,
  paragraph,
  select,
  toCheck,
} from '../shared/dom.js';
import { fileLayout } from './file-options.js';
import { ACCEPTED, contentOf, processFile, withoutOptions } from './uploads.js';

/** @param {() => { metricId: string, from: string, to: string }} scales */
export function fileConverter(scales) {
  const picker = html('input', { type: 'file', accept: ACCEPTED, required: true });
  const column = html('input', { autocomplete: 'off' });
  const coding = select([
    ['', 'Check it for me'],
    ['SCORE_CODING_USUAL', 'As usually reported'],
    ['SCORE_CODING_ORIGINAL_OXFORD', 'Oxford totals of 12 to 60'],
    ['SCORE_CODING_TABLE', 'The paper’s raw scores'],
  ]);
  const [message, outcome] = [notice(), html('div', { role: 'status' })];
  const beginRequest = latestOnly();
  const layout = fileLayout(reset);

  /** A result must never stand beside settings that did not give it. */
  function reset() {
    fill(message);
    fill(outcome);
    return beginRequest();
  }

  async function convert() {
    const [file, isLatest] = [picker.files?.[0], reset()];
    if (!file) return;
    try {
      const settings = {
        ...scales(),
        column: column.value.trim(),
        coding: coding.value || undefined,
        reading: layout.read(),
      };
      const { summary, content } = await processFile('files:convert', {
        ...settings,
        content: await contentOf(file, 'convert'),
      });
      if (!isLatest()) return;
      const [{ columns, scored, blank, refused, examples }] = summary.sets;
      const name = `${file.name.replace(/(\.\w{3,4})+$/, '')}-converted.csv`;
      fill(
        outcome,
        paragraph(`From the column “${columns[0].name}”: ${scored} converted, ${blank} blank, ${refused} refused.`),
        ...[...summary.warnings, ...examples].map((text) =>
          toCheck(withoutOptions(text).replace(' Settle it below.', '')),
        ),
        aside(`By ${summary.method}.`),
        actions(button('Download the converted file', () => download(name, ['\uFEFF', content]), 'primary')),
      );
    } catch (error) {
      if (isLatest()) fill(message, withoutOptions(errorText(error)).replace(/below\.$/, 'in this form.'));
    }
  }

  const element = form(
    convert,
    html('h2', {}, 'Or convert a file'),
    html('div', { class: 'drop' }, field('CSV, Excel or zip file', picker)),
    html(
      'div',
      { class: 'fields' },
      field('Column, unless it is named for its scale', column),
      field('The scores are', coding),
    ),
    layout.element,
    message,
    actions(html('button', {}, 'Convert the file')),
    outcome,
  );
  element.addEventListener('input', reset);
  return { element, reset };
}
