// A patient's link, to one session or to a whole visit. The token is in the fragment, which browsers send to no server.

import { actAs, ApiError, call } from './api.js';
import { actions, button, fill, html, notice, paragraph, show } from './dom.js';
import { persist, unsent } from './outbox.js';
import { hasScore } from './result.js';
import { sessionView } from './session.js';
import { say, speakIfAble } from './strings.js';

/** @typedef {import('./types.js').Session} Session */

const isFramed = window.parent !== window;

/** Tells the site around the frame. Only an allowed origin can be there. @param {object} ids @param {Session} last */
function announceEnd(ids, last) {
  const type = last.state === 'SESSION_STATE_FINISHED' ? 'catengine:finished' : 'catengine:closed';
  if (isFramed) window.parent.postMessage({ type, ...ids }, location.ancestorOrigins?.[0] ?? '*');
}

/** @param {HTMLElement} view @param {URLSearchParams} link */
export async function patientView(view, link) {
  // Until the session is known, the link or the browser says which language to try.
  await speakIfAble(link.get('lang') ?? navigator.language);
  const [token, visitId, sessionId] = ['token', 'visit', 'session'].map((name) => link.get(name));
  if (!token || !(visitId || sessionId)) return show(view, html('h1', {}, say('cutLink')), paragraph(say('copyLink')));

  /** @param {unknown} error */
  function onFailure(error) {
    const isDeadLink = error instanceof ApiError && [401, 403, 404].includes(error.status);
    if (isDeadLink) show(view, html('h1', {}, say('deadLink')), paragraph(say('askForLink')));
    else
      show(view, html('h1', {}, say('failed')), actions(button(say('tryAgain'), () => location.reload(), 'primary')));
  }

  actAs(token);
  try {
    if (visitId) return await visitView(view, visitId, onFailure);
    await sessionView(view, sessionId ?? '', {
      onFailure,
      onEnd: (session) => void announceEnd({ sessionId }, session),
    });
  } catch (error) {
    onFailure(error);
  }
}

/** @param {HTMLElement} view @param {string} id @param {(error: unknown) => void} onFailure */
async function visitView(view, id, onFailure) {
  const waiting = notice();
  fill(view, html('h1', { class: 'unseen' }, say('loading')), waiting);
  /** @type {import('./types.js').Visit} */
  const visit = await persist(
    () => call(`visits/${encodeURIComponent(id)}`),
    () => (fill(waiting, say('offline')), view.isConnected),
  );
  const count = visit.sessions.length;

  /** @param {Session} last */
  function end(last) {
    announceEnd({ visitId: id }, last);
    if (!visit.returnUrl || isFramed) return null;

    // A patient who may see a result gets the time to read it.
    const leave = () => location.replace(visit.returnUrl);
    if (!hasScore(last) && last.state === 'SESSION_STATE_FINISHED') leave();
    return button(say('finish'), leave, 'primary');
  }

  /** @param {number} at @returns {Promise<void>} */
  function take(at) {
    // A new element for each test, so that the one before stops listening to the browser's Back button.
    const own = html('div');
    fill(view, own);
    return sessionView(own, visit.sessions[at].id, {
      part: count > 1 ? { number: at + 1, count } : undefined,
      isClosed: visit.closeTime !== undefined,
      onFailure,
      onEnd: (session) =>
        at + 1 < count ? button(say('nextPart'), () => take(at + 1).catch(onFailure), 'primary') : end(session),
    });
  }

  const first = visit.sessions.findIndex((session) => session.nextItem || unsent(session.id).length > 0);
  await take(first < 0 ? count - 1 : first);
}
