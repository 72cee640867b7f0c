// Scoring a file.

import { ApiError, call, callForAll, inWords, listInstruments } from './api.js';
import { aside, download, field, fill, html, latestOnly, notice, paragraph, select, show } from './dom.js';
import { fileOptions } from './file-options.js';
import { fileResult } from './file-result.js';

const MOST_MEGABYTES = 15;
const PATIENCE_SECONDS = 300;

/** @param {File} file @returns {Promise<string>} */
const base64Of = (file) =>
  new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(`${reader.result}`.split(',').slice(1).pop() ?? '');
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(file);
  });

/** @param {HTMLElement} view */
export async function fileView(view) {
  const instrument = select((await listInstruments()).map((one) => [one.id, one.title]));
  const picker = html('input', { type: 'file', id: 'file', accept: '.csv,.tsv,.txt,.xlsx,.xls,.zip', onchange: open });
  const [status, message, settings, outcome] = [html('p', { role: 'status' }), notice(), html('div'), html('div')];
  const takeTurn = latestOnly();

  /** Shows that work is under way, and then its result unless later work has overtaken it.
   * @param {(isLatest: () => boolean) => Promise<void>} work @param {(error: unknown) => void} [onError] */
  async function attempt(work, onError) {
    const isLatest = takeTurn();
    fill(status, 'Working…');
    fill(message);
    fill(outcome);
    try {
      await work(isLatest);
    } catch (error) {
      if (!isLatest()) return;
      // The command line's options are the settings below.
      const words = inWords(error);
      fill(
        message,
        onError && words.includes(' --') ? `${words.split(/(?<=\.) (?=[A-Z][^.]* --)/)[0]} Settle it below.` : words,
      );
      onError?.(error);
    }
    if (isLatest() && status.textContent === 'Working…') fill(status);
  }

  function open() {
    const file = picker.files?.[0];
    fill(settings);
    return (
      file &&
      attempt(async (isLatest) => {
        if (file.size > MOST_MEGABYTES * 2 ** 20)
          throw new Error(`This file is over ${MOST_MEGABYTES} MB. Zip it, or use the “catengine score” command.`);
        const request = { instrumentId: instrument.value, content: await base64Of(file) };
        const [details, { columns }] = await Promise.all([
          call(`instruments/${instrument.value}`),
          call('files:describe', request, PATIENCE_SECONDS),
        ]);
        if (!isLatest()) return;
        const options = fileOptions(details, columns, () => score(file.name, request, options));
        fill(settings, options.element);
        await score(file.name, request, options);
      })
    );
  }

  /** @param {string} name @param {object} request @param {ReturnType<typeof fileOptions>} options */
  const score = (name, request, options) =>
    attempt(
      async (isLatest) => {
        const [{ summary }, ...pieces] = await callForAll(
          'files:score',
          { ...request, ...options.read() },
          PATIENCE_SECONDS,
        );
        if (!isLatest()) return;
        fill(
          outcome,
          ...(await fileResult(
            name,
            summary,
            pieces.map((piece) => piece.csv ?? ''),
          )),
        );
        fill(status, `${name} is scored.`);
      },
      (error) => error instanceof ApiError && options.pointTo(error.field),
    );

  async function template() {
    try {
      const { id, items } = /** @type {import('./types.js').Instrument} */ (
        await call(`instruments/${instrument.value}`)
      );
      download(`${id}-template.csv`, [`id,${items.map((item) => item.id).join(',')}\n`]);
    } catch (error) {
      fill(message, inWords(error));
    }
  }

  /** @param {DragEvent} event */
  function drag(event) {
    event.preventDefault();
    zone.classList.toggle('over', event.type === 'dragover');
    if (event.type === 'drop' && event.dataTransfer?.files.length) {
      picker.files = event.dataTransfer.files;
      open();
    }
  }

  const zone = html(
    'div',
    { class: 'drop', ondragover: drag, ondragleave: drag, ondrop: drag },
    html('label', { for: 'file' }, 'Drop a CSV, Excel or zip file here'),
    picker,
  );
  instrument.addEventListener('change', open);
  show(
    view,
    html('h1', {}, 'Score a file'),
    paragraph('One row for each person, and a column for each item. Other columns are kept as they are.'),
    html('div', { class: 'fields' }, field('Questionnaire', instrument)),
    zone,
    aside('The file is scored on this server, and nothing is stored.'),
    html('button', { onclick: template }, 'Download an empty template'),
    status,
    message,
    settings,
    outcome,
  );
}
