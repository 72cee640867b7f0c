// Choosing a test.

import { call, errorText, listInstruments } from './api.js';
import { aside, field, fill, html, notice, options, paragraph, select, show } from './dom.js';

/** @type {Record<string, string>} */
const presetNames = {
  sum: 'Sum: the usual score, sooner',
  precise: 'Precise: theta for one patient',
  brief: 'Brief: theta, sooner',
  group: 'Group: theta for averages only',
  full: 'Full: every question',
};

/** An instrument's presets as choices: sum first, and then its default.
 * @param {import('./types.js').Instrument} instrument @returns {[string, string][]} */
export function presetsOf({ presets, defaultPreset }) {
  const names = new Set(['sum', defaultPreset, ...Object.keys(presets)].filter((name) => name in presets));
  return [...names].map((name) => [name, presetNames[name] ?? name]);
}

/** @param {HTMLElement} view */
export async function startView(view) {
  const instruments = await listInstruments();
  const instrument = select(instruments.map((one) => [one.id, one.title]));
  const [preset, language, about, message] = [select([]), select([]), aside(), notice()];
  const [presetField, languageField] = [field('Length', preset), field('Wording', language)];

  function describe() {
    const { languages, description } = instruments[instrument.selectedIndex];
    fill(preset, ...options(presetsOf(instruments[instrument.selectedIndex])));
    fill(language, ...options([...languages, ''].map((tag) => [tag, tag || 'Topic labels only'])));
    presetField.hidden = preset.length === 0;
    languageField.hidden = languages.length === 0;
    fill(about, description);
  }

  /** @param {Event} event */
  async function onsubmit(event) {
    event.preventDefault();
    try {
      const session = await call('sessions', {
        instrumentId: instrument.value,
        preset: preset.value,
        language: language.value,
      });
      location.hash = `#/test/${session.id}`;
    } catch (error) {
      fill(message, errorText(error));
    }
  }

  instrument.addEventListener('change', describe);
  describe();
  show(
    view,
    html('h1', {}, 'Take a test'),
    paragraph('Each question is chosen by the answers before it, and the test stops when more would add little.'),
    html(
      'form',
      { onsubmit },
      html('div', { class: 'fields' }, field('Questionnaire', instrument), presetField, languageField),
      about,
      message,
      html('div', { class: 'actions' }, html('button', { class: 'primary' }, 'Start')),
    ),
  );
}
