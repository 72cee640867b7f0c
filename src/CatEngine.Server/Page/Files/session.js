// A test, one question to a screen.

import { ApiError, errorText } from './api.js';
import { aside, fill, html, notice, paragraph, show } from './dom.js';
import { explanation } from './explanation.js';
import { deliver, unsent } from './outbox.js';
import { result } from './result.js';

/** @typedef {import('./types.js').Session} Session */

/** @param {HTMLElement} view @param {string} id @param {boolean} isPatient */
export async function sessionView(view, id, isPatient) {
  const message = notice();
  const panel = isPatient ? null : explanation();

  function onWaiting() {
    fill(message, 'There is no connection. Nothing is lost: keep this page open, and it will carry on by itself.');
    return view.isConnected;
  }

  /** @param {Session} seen @param {string} path @param {object} body @param {number} [earlier] */
  async function change(seen, path, body, earlier) {
    const controls = view.querySelector('fieldset');
    controls?.toggleAttribute('disabled', true);
    try {
      draw(await deliver(id, { path, body: { ...body, revision: seen.revision } }, onWaiting), earlier);
    } catch (error) {
      const isDeadLink = isPatient && error instanceof ApiError && error.status === 401;
      fill(
        message,
        isDeadLink
          ? 'This link has expired. Your earlier answers are kept: please ask for a new link.'
          : errorText(error),
      );
      controls?.toggleAttribute('disabled', false);
    }
  }

  /** @param {Session} session @param {string} label */
  function back(session, label) {
    const last = session.responses.at(-1);
    return (
      last &&
      html(
        'button',
        { type: 'button', onclick: () => change(session, ':undo', { itemId: last.itemId }, last.value) },
        label,
      )
    );
  }

  /**
   * @param {Session} session
   * @param {import('./types.js').Item} item
   * @param {number} [earlier] An answer just taken back.
   */
  function question(session, item, earlier) {
    const number = session.responses.length + 1;
    /** @param {SubmitEvent & { target: HTMLFormElement }} event */
    const onsubmit = (event) => {
      event.preventDefault();
      const value = new FormData(event.target).get('answer');
      if (value === null) fill(message, 'Choose an answer, or skip this question.');
      else change(session, '/responses', { itemId: item.id, value: Number(value) });
    };
    const lang = session.language || undefined;
    return [
      aside(`${session.instrumentTitle} · question ${number} of at most ${session.maxItems}`),
      html('progress', { max: session.maxItems, value: number - 1, 'aria-label': 'Questions done' }),
      html(
        'form',
        { onsubmit },
        html(
          'fieldset',
          {},
          html('legend', {}, html('h1', { lang }, item.text ?? item.label)),
          ...item.options.map(({ value, label }) =>
            html(
              'label',
              { class: 'choice', lang },
              html('input', { type: 'radio', name: 'answer', value, checked: value === earlier }),
              label,
            ),
          ),
          message,
          html(
            'div',
            { class: 'actions' },
            html('button', { class: 'primary' }, 'Next'),
            back(session, 'Back'),
            html(
              'button',
              { type: 'button', onclick: () => change(session, '/responses', { itemId: item.id, skipped: true }) },
              'Skip',
            ),
          ),
        ),
      ),
      item.text === undefined && aside('Only the topic is shown. This is not the questionnaire’s validated wording.'),
    ];
  }

  /** @param {Session} session */
  function ending(session) {
    const isOpen = session.state === 'SESSION_STATE_FINISHED' && session.stopReason !== 'STOP_REASON_FINISHED_EARLY';
    return [
      ...result(session),
      message,
      html(
        'fieldset',
        { class: 'actions' },
        !isPatient && html('a', { class: 'button primary', href: '#/test' }, 'Start another test'),
        isOpen && back(session, 'Change my last answer'),
      ),
    ];
  }

  /** @param {Session} session @param {number} [earlier] */
  function draw(session, earlier) {
    const isUnchanged = shown?.revision === session.revision && shown.state === session.state;
    fill(message, isUnchanged && 'This test has been closed, so its answers cannot change.');
    shown = session;
    show(
      view,
      ...(session.nextItem ? question(session, session.nextItem, earlier) : ending(session)),
      panel?.of(session),
    );
  }

  /** @type {Session | undefined} */
  let shown;
  fill(view, html('h1', { class: 'unseen' }, 'Loading'), paragraph('One moment…'), message);
  draw(await deliver(id, unsent(id), onWaiting));
}
