// Setting up a study's visits, and turning a spreadsheet of patients into one of links.

import { ApiError, call, listInstruments } from '../shared/api.js';
import {
  actions,
  aside,
  button,
  download,
  field,
  fill,
  form,
  html,
  notice,
  paragraph,
  select,
  show,
  toCheck,
} from '../shared/dom.js';
import { addressWarning, pageAddress } from './link.js';
import { done, linkTo, ownZone, reporting } from './staff.js';
import { testsChoice } from './test-choice.js';
import { ACCEPTED, contentOf, processFile, withoutOptions, WORKBOOK_TYPE } from './uploads.js';

/** @typedef {import('../shared/types.js').Schedule} Schedule */
/** @typedef {import('../shared/types.js').ScheduledVisit} ScheduledVisit */

// The windows of the US hip and knee replacement measure.
const USUAL_VISITS = [
  { name: 'baseline', fromDay: -90, toDay: 0, tests: [] },
  { name: '12 months', fromDay: 300, toDay: 425, tests: [] },
];

/** @param {string | number} [value] @param {import('../shared/dom.js').Attributes} [more] */
const input = (value, more) => html('input', { value, required: true, autocomplete: 'off', ...more });

/** @param {import('../shared/types.js').Instrument[]} instruments @param {Schedule} [given] */
function scheduleForm(instruments, given) {
  const [title, contact] = [input(given?.title), input(given?.contact, { required: false })];
  const zone = given ? given.timeZone || 'UTC' : ownZone;
  const zones = select([...new Set([zone, 'UTC', ...Intl.supportedValuesOf('timeZone')])].map((id) => [id, id]));
  const [dateColumn, showsScores] = [
    input(given?.dateColumn ?? 'surgery_date'),
    html('input', { type: 'checkbox', checked: given?.showsScores }),
  ];
  const list = html('div');
  /** @type {Set<() => ScheduledVisit>} */
  const visits = new Set();
  let numbered = 0;

  /** @param {Partial<ScheduledVisit>} visit */
  function add(visit) {
    const [name, from, to] = [
      input(visit.name),
      ...[visit.fromDay, visit.toDay].map((day) => input(day, { type: 'number' })),
    ];
    const tests = testsChoice(instruments, visit.tests);
    const read = () => ({
      name: name.value,
      fromDay: Number(from.value),
      toDay: Number(to.value),
      tests: tests.read(),
    });
    const card = html(
      'fieldset',
      { class: 'card' },
      html('legend', {}, `Visit ${++numbered}`),
      html('div', { class: 'fields' }, field('Name', name), field('From day', from), field('To day', to)),
      tests.element,
    );
    tests.element.append(
      ' ',
      button('Remove this visit', () => {
        visits.delete(read);
        card.remove();
        list.dispatchEvent(new Event('change', { bubbles: true }));
      }),
    );
    visits.add(read);
    list.append(card);
    return name;
  }

  (given?.visits ?? USUAL_VISITS).forEach(add);
  return {
    parts: [
      html('div', { class: 'fields' }, field('Name of the study', title), field('Whom patients may contact', contact)),
      html('div', { class: 'fields' }, field('Column with day 0', dateColumn), field('Time zone', zones)),
      html('label', { class: 'check' }, showsScores, 'Show patients their scores'),
      aside('Days count from each patient’s own date, such as that of the operation. Both ends are inside the window.'),
      list,
      button('Add a visit', () => add({ tests: [...visits].at(-1)?.().tests }).focus()),
    ],
    read: () => ({
      ...given,
      title: title.value.trim(),
      contact: contact.value.trim(),
      dateColumn: dateColumn.value.trim(),
      timeZone: given?.timeZone === '' && zones.value === 'UTC' ? '' : zones.value,
      showsScores: showsScores.checked,
      visits: [...visits].map((read) => read()),
    }),
  };
}

/** @param {HTMLElement} view @param {string} id Empty for a new study. */
export async function scheduleView(view, id) {
  /** @type {[import('../shared/types.js').Instrument[], { studies: { id: string, schedule: Schedule }[] }]} */
  const [instruments, { studies }] = await Promise.all([listInstruments(), call('studies')]);
  const given = studies.find((one) => one.id === id)?.schedule;
  const schedule = scheduleForm(instruments, given);
  const picker = html('input', { type: 'file', accept: ACCEPTED, required: true });
  const order = select([
    ['', 'Not stated'],
    ['dmy', '3 April: day first'],
    ['mdy', 'March 4: month first'],
  ]);
  const [sheet, labels] = [input('', { required: false }), input('', { required: false })];
  const replaces = html('input', { type: 'checkbox' });
  const [message, outcome] = [notice(), html('div')];

  async function check() {
    const file = picker.files?.[0];
    if (!file) return;
    const request = {
      schedule: schedule.read(),
      content: await contentOf(file, 'invite'),
      baseUrl: pageAddress(),
      reading: { sheet: sheet.value.trim() },
      labels: labels.value
        .split(',')
        .map((name) => name.trim())
        .filter(Boolean),
      dateOrder: order.value,
      replaceVoided: replaces.checked,
    };
    const { summary } = await processFile('studies:invite', { ...request, dryRun: true }).catch((error) => {
      if (error instanceof ApiError && error.field === 'dateOrder') order.focus();
      throw error instanceof ApiError && error.message.includes(' --') ? new Error(advice(error)) : error;
    });
    if (!given && studies.some((one) => one.id === summary.studyId))
      throw new Error('There is a study of that name already. Add patients from its own page, or choose another name.');
    /** @param {boolean} asWorkbook */
    const make = (asWorkbook) =>
      reporting(message, async () => {
        fill(outcome, html('p', { role: 'status' }, 'Working…'));
        const { content } = await processFile('studies:invite', { ...request, asWorkbook }).finally(() =>
          fill(outcome),
        );
        saveLinks(`${summary.studyId}-links`, content, asWorkbook);
        show(
          view,
          html('h1', {}, 'The links are made'),
          done('Your browser has saved them. Whoever has a link can answer that visit, so keep the file safe.'),
          paragraph(
            'Send them by your own mail merge or platform. To get them again, give the same list again.',
            addressWarning(),
          ),
          paragraph(linkTo('study', summary.studyId, 'Go to the study')),
        );
      });
    const heading = html('h2', { tabindex: -1 }, 'What will be done');
    fill(
      outcome,
      heading,
      html('ul', {}, ...summary.plan.map((/** @type {string} */ line) => html('li', {}, line))),
      ...summary.warnings.map(toCheck),
      actions(
        button('Make the links', () => make(true), 'primary'),
        button('Make them as CSV', () => make(false)),
      ),
    );
    heading.focus();
  }

  const all = form(
    () => (fill(outcome), reporting(message, check)),
    ...(given ? [html('details', {}, html('summary', {}, 'Change the schedule'), ...schedule.parts)] : schedule.parts),
    html('h2', {}, 'Patients'),
    paragraph(
      'Give a spreadsheet with the columns “subject” and that of day 0, and perhaps “side” and “language”. ' +
        'Other columns, such as names and addresses, come back beside the links and are not stored.',
    ),
    html('div', { class: 'fields' }, field('List of patients', picker)),
    html(
      'div',
      { class: 'fields' },
      field('03/04/2030 means', order),
      field('Further columns to store', labels),
      field('Sheet, if there are several', sheet),
    ),
    given && html('label', { class: 'check' }, replaces, 'Make new visits in place of voided ones'),
    message,
    actions(html('button', { class: 'primary' }, 'Check the list')),
  );
  // What was shown no longer holds once anything is changed.
  for (const kind of ['input', 'change']) all.addEventListener(kind, () => fill(outcome));
  show(view, html('h1', {}, given ? html('bdi', {}, `Patients of ${given.title}`) : 'Set up a study'), all, outcome);
}

/** @param {ApiError} error */
const advice = ({ field: name, message }) =>
  name === 'dateOrder'
    ? `${message.split(' Say which')[0]} Choose above what 03/04/2030 means.`
    : withoutOptions(message).replace('below', 'above');

/** @param {string} stem @param {Blob} content @param {boolean} isWorkbook */
export const saveLinks = (stem, content, isWorkbook) =>
  isWorkbook ? download(`${stem}.xlsx`, [content], WORKBOOK_TYPE) : download(`${stem}.csv`, ['\uFEFF', content]);
