// Sends one change to a session until the server has it. The change is remembered over a reload, and carries the
// revision that the patient saw, so sending it again can neither count twice nor undo a correction.

import { ApiError, call, memory } from './api.js';

/** @typedef {{ path: string, body: object }} Change */

/** @param {string} sessionId @returns {Change | null} */
export const unsent = (sessionId) => JSON.parse(memory.get(`unsent ${sessionId}`) ?? 'null');

/**
 * @param {string} sessionId
 * @param {Change | null} change Null only gets the session.
 * @param {() => boolean} onWaiting Called whenever the server could not be reached. Gives false to stop trying.
 * @returns {Promise<import('./types.js').Session>}
 */
export async function deliver(sessionId, change, onWaiting) {
  memory.set(`unsent ${sessionId}`, change && JSON.stringify(change));
  for (let wait = 1000; ; wait = Math.min(wait * 1.5, 10_000)) {
    try {
      const session = await call(`sessions/${encodeURIComponent(sessionId)}${change?.path ?? ''}`, change?.body);
      memory.set(`unsent ${sessionId}`, null);
      return session;
    } catch (error) {
      // The session has moved on elsewhere, or has expired: fetch its current state.
      if (change && error instanceof ApiError && [400, 409].includes(error.status))
        return deliver(sessionId, null, onWaiting);
      if (!(error instanceof ApiError && error.isTransient && onWaiting())) throw error;
      await new Promise((resume) => {
        addEventListener('online', resume, { once: true, signal: AbortSignal.timeout(wait) });
        setTimeout(resume, wait);
      });
    }
  }
}
