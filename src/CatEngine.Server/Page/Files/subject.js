// One subject's scores over time.

import { call, listInstruments } from './api.js';
import { aside, html, paragraph, show, table } from './dom.js';
import { overTime } from './score-charts.js';
import { mainScore, profileOf, subscaleScore } from './scores.js';
import { dateOf, linkTo, scoreInFigures, stateOf, wasCutShort } from './staff.js';
import { directionInWords } from './strings.js';

/** @typedef {import('./types.js').Session} Session */

/** @param {HTMLElement} view @param {string} subject */
export async function subjectView(view, subject) {
  const query = new URLSearchParams({ label: `subject=${subject}`, pageSize: '500' });
  /** @type {[import('./types.js').Instrument[], { sessions: Session[], nextPageToken: string }]} */
  const [instruments, { sessions, nextPageToken }] = await Promise.all([listInstruments(), call(`sessions?${query}`)]);
  const sections = instruments.flatMap((instrument) => {
    const own = sessions.filter((one) => one.instrumentId === instrument.id);
    return [
      ...(instrument.hasTotal
        ? section(instrument.title, own, (one) => mainScore(one, instrument), instrument.importantSumChange)
        : []),
      ...profileOf(instrument).flatMap((part) =>
        section(`${instrument.title}: ${part.label}`, own, (one) => subscaleScore(one, part)),
      ),
    ];
  });
  show(
    view,
    html('h1', {}, 'Subject ', html('bdi', {}, subject)),
    sessions.length === 0 && paragraph('No session has this subject.'),
    nextPageToken !== '' && html('p', { class: 'notice' }, 'Only the first 500 sessions are shown.'),
    ...sections,
  );
}

/**
 * @param {string} title @param {Session[]} sessions
 * @param {(session: Session) => import('./scores.js').Shown | null} scoreOf @param {number} [importantSumChange]
 */
function section(title, sessions, scoreOf, importantSumChange) {
  if (sessions.length === 0) return [];
  const all = sessions.map((session) => ({
    session,
    score: session.stopReason ? scoreOf(session) : null,
  }));

  // An older session may have only a T-score, which cannot share an axis with sums.
  const kind = all.findLast(({ score }) => score)?.score?.kind;
  const points = all.flatMap(({ session, score }) =>
    score && score.kind === kind && !wasCutShort(session)
      ? [{ session, score, name: session.labels.visit ?? '', date: dateOf(session.createTime) }]
      : [],
  );
  const important = kind === 'sum' ? importantSumChange : undefined;
  const rows = all.map(({ session, score }) => {
    const at = points.findIndex((point) => point.session === session);
    const change = at > 0 ? points[at].score.value - points[0].score.value : null;
    return [
      linkTo('session', session.id, dateOf(session.createTime)),
      session.labels.visit,
      stateOf(session),
      score ? scoreInFigures(score) : session.stopReason && 'No score',
      change !== null && `${change > 0 ? '+' : ''}${change.toFixed(1)}`,
    ];
  });
  return [
    html('h2', {}, title),
    points.length > 0 &&
      html(
        'figure',
        {},
        overTime(points, important),
        aside(
          `${directionInWords(points[0].score.direction)} `,
          points.some(({ score }) => score.interval) &&
            (kind === 'tScore'
              ? 'A bar is a 95% interval.'
              : 'A bar is the 95% interval of what the full form would have given. ' +
                'Even a full form has an error of its own.'),
          sessions.some(wasCutShort) && ' Tests that ended early or expired are not drawn.',
          important !== undefined && ' The dashed lines are one patient’s important change from the first score.',
        ),
      ),
    table(title, ['Started', 'Visit', 'State', 'Score (95% interval)', 'Change from the first'], rows),
  ];
}
