// The choices that settle what a file leaves open.

import { field, html, select } from './dom.js';

/** @param {import('./types.js').Instrument} instrument @param {string[]} columns @param {() => void} onApply */
export function fileOptions(instrument, columns, onApply) {
  /** @param {string} otherwise */
  const column = (otherwise) =>
    select([
      ['', otherwise],
      ...columns.map((name, at) => /** @type {[string, string]} */ ([`#${at + 1}`, `${at + 1}. ${name}`])),
    ]);
  const values = instrument.items[0].options.map((option) => option.value);
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const codings = {
    [`${low}-${high}`]: `${low} to ${high}, as the instrument`,
    [`${low + 1}-${high + 1}`]: `${low + 1} to ${high + 1}, in the same direction`,
    ...(low > 0 && { [`${low - 1}-${high - 1}`]: `${low - 1} to ${high - 1}, in the same direction` }),
    ...instrument.codings,
  };

  const coding = select([['', 'Check it for me'], ...Object.entries(codings)]);
  const order = select([
    ['', 'By their names'],
    ...instrument.orders.map((name) => /** @type {[string, string]} */ ([name, `In the ${name} order`])),
  ]);
  const [first, sum] = [column('Find it for me'), column('No: score the items')];
  const [prefix, missing, sheet] = [html('input'), html('input'), html('input')];
  const byItem = instrument.items.slice(0, 60).map((item) => ({ item, control: column('By its name') }));

  /** @param {Event} event */
  const onsubmit = (event) => {
    event.preventDefault();
    onApply();
  };
  const itemFields = html(
    'details',
    {},
    html('summary', {}, 'Name each item’s column'),
    html('div', { class: 'fields' }, ...byItem.map(({ item, control }) => field(item.label, control))),
  );
  const element = html(
    'details',
    {},
    html('summary', {}, 'How to read this file'),
    html(
      'form',
      { onsubmit },
      html(
        'div',
        { class: 'fields' },
        field('Answers are coded', coding),
        field('Columns match items', order),
        field('In that order, the first item is in', first),
        field('Score a column of sums', sum),
        field('Only columns that start with', prefix),
        field('Also means “not answered”', missing),
        field('Sheet', sheet),
      ),
      itemFields,
      html('div', { class: 'actions' }, html('button', { class: 'primary' }, 'Score with these settings')),
    ),
  );

  /** @type {Record<string, HTMLElement>} */
  const byField = {
    'matching.coding': coding,
    'matching.order': order,
    'matching.columns': first,
    'matching.prefix': prefix,
    'matching.map': byItem[0].control,
    'reading.missing': missing,
    'reading.sheet': sheet,
    sumColumn: sum,
  };

  return {
    element,
    read: () => ({
      sumColumn: sum.value,
      reading: { sheet: sheet.value.trim(), missing: missing.value.trim() ? [missing.value] : [] },
      matching: {
        coding: coding.value,
        order: order.value,
        prefix: prefix.value.trim() || undefined,
        columns: first.value && `${first.value}:#${first.selectedIndex + instrument.itemCount - 1}`,
        map: byItem.filter(({ control }) => control.value).map(({ item, control }) => `${item.id}=${control.value}`),
      },
    }),
    /** Opens the settings at the one that the server says would settle it. @param {string} [name] */
    pointTo(name = '') {
      element.open ||= name in byField;
      itemFields.open ||= name === 'matching.map';
      byField[name]?.focus({ preventScroll: true });
    },
  };
}
