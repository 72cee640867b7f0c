// Chooses the view by the address. A token travels in the fragment, which browsers send to no server.

import { actAs, ApiError, errorText, memory } from './api.js';
import { convertView } from './convert.js';
import { aside, field, html, paragraph, show } from './dom.js';
import { fileView } from './file.js';
import { instrumentsView } from './instruments.js';
import { sessionView } from './session.js';
import { startView } from './start.js';

/** @type {Record<string, (view: HTMLElement, id: string) => Promise<void>>} */
const views = {
  test: (view, id) => (id ? sessionView(view, id, false) : startView(view)),
  file: fileView,
  convert: convertView,
  instruments: instrumentsView,
};

let key = memory.get('key');

async function route() {
  const link = new URLSearchParams(location.hash.slice(1));
  const token = link.get('token');
  const [, asked, id = ''] = location.hash.split('/');
  const name = Object.hasOwn(views, asked) ? asked : 'test';

  // A new element each time, so that a slow view which has been left cannot draw over the next.
  const view = html('div');
  document.getElementById('view')?.replaceChildren(view);
  document.getElementById('masthead')?.toggleAttribute('hidden', token !== null);
  for (const tab of document.querySelectorAll('nav a')) {
    tab.ariaCurrent = tab.getAttribute('href') === `#/${name}` ? 'page' : null;
  }

  actAs(token ?? key);
  try {
    await (token === null ? views[name](view, id) : sessionView(view, link.get('session') ?? '', true));
  } catch (error) {
    if (token === null && error instanceof ApiError && error.status === 401) askForKey(view);
    else showFailure(view, error, token !== null);
  }
}

/** @param {HTMLElement} view */
function askForKey(view) {
  const input = html('input', { type: 'password', required: true, autocomplete: 'off' });
  /** @param {Event} event */
  const onsubmit = (event) => {
    event.preventDefault();
    memory.set('key', (key = input.value.trim()));
    route();
  };
  show(
    view,
    html('h1', {}, 'This server needs a key'),
    key && paragraph('That key was not accepted.'),
    html(
      'form',
      { onsubmit },
      field('API key', input),
      aside('It is kept in this tab only. The server’s operator makes one with “catengine keys create”.'),
      html('div', { class: 'actions' }, html('button', { class: 'primary' }, 'Continue')),
    ),
  );
}

/** @param {HTMLElement} view @param {unknown} error @param {boolean} isPatient */
function showFailure(view, error, isPatient) {
  const isDeadLink = isPatient && error instanceof ApiError && !error.isTransient;
  show(
    view,
    html('h1', {}, isDeadLink ? 'This link has stopped working' : 'That did not work'),
    paragraph(
      isDeadLink ? 'The answers that you gave are kept. Please ask whoever sent it for a new link.' : errorText(error),
    ),
    !isDeadLink && html('div', { class: 'actions' }, html('button', { class: 'primary', onclick: route }, 'Try again')),
  );
}

addEventListener('hashchange', route);
route();
