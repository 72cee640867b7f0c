// Choosing a test.

import { call, errorText, listInstruments } from './api.js';
import { aside, field, fill, html, notice, options, paragraph, select, show } from './dom.js';

/** @type {Record<string, string>} */
const presetNames = {
  sum: 'Sum: the usual score from about half the questions',
  precise: 'Precise: for one patient',
  brief: 'Brief: about half the questions',
  group: 'Group: for averages only',
  full: 'Full: every question',
};

/** @param {HTMLElement} view */
export async function startView(view) {
  const instruments = await listInstruments();
  const instrument = select(instruments.map((one) => [one.id, one.title]));
  const [preset, language, about, message] = [select([]), select([]), aside(), notice()];
  const [presetField, languageField] = [field('Length', preset), field('Wording', language)];

  function describe() {
    const { presets, defaultPreset, languages, description } = instruments[instrument.selectedIndex];
    fill(
      preset,
      ...options(
        Object.keys(presets).map((name) => [name, presetNames[name] ?? name]),
        defaultPreset,
      ),
    );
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
