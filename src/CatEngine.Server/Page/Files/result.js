// The end of a test, in plain words.

import { scale } from './charts.js';
import { aside, directionInWords, html, paragraph } from './dom.js';

/** @type {Record<string, string>} */
const reasons = {
  SEM_THRESHOLD: 'The test stopped because the score was precise enough.',
  SUM_SD_THRESHOLD: 'The test stopped because more questions would hardly have changed the score.',
  NO_ITEMS_LEFT: 'The test stopped because there were no more questions.',
  MAX_ITEMS: 'The test stopped at its greatest length.',
  VARIANCE_REDUCTION: 'The test stopped because another question would have added little.',
  SEM_CHANGE: 'The test stopped because the last answer added little.',
  CLASSIFIED: 'The test stopped because it was clear on which side of the cut-off the score lies.',
  HEALTHIEST_FIRST_ANSWER: 'The test stopped because the first answer was the healthiest possible.',
  FINISHED_EARLY: 'The test was ended early.',
  EXPIRED: 'The time for this test ran out.',
};

/** @param {import('./types.js').Session} session */
export function result(session) {
  const {
    estimate,
    scales: [main],
    stopReason,
  } = session;
  const answered = session.responses.filter((response) => !response.skipped).length;
  const count = `You answered ${answered} ${answered === 1 ? 'question' : 'questions'}.`;
  if (!stopReason) {
    const hasExpired = session.state === 'SESSION_STATE_EXPIRED';
    return [
      html('h1', {}, hasExpired ? 'This test has closed' : 'Thank you'),
      paragraph(`${count} Your answers are saved, and you can close this page.`),
    ];
  }

  const predicted = session.predictedScales[0] ?? session.predictedSum;
  const fellShort = estimate && session.semThresholdMet === false && /NO_ITEMS_LEFT|MAX_ITEMS/.test(stopReason);
  return [
    aside(session.instrumentTitle),
    html('h1', {}, estimate || main || predicted ? 'Your result' : 'There is no score'),
    predicted?.sd ? predictedCard(predicted, session) : null,
    estimate
      ? estimated(estimate, session.direction)
      : main
        ? tabulated(main)
        : predicted
          ? null
          : paragraph(
            session.missingItems.length > 0
              ? 'This questionnaire can be scored only when every question has an answer.'
              : 'A score needs at least one answer.',
          ),
    paragraph(`${count} ${reasons[stopReason.replace('STOP_REASON_', '')] ?? ''}`),
    fellShort &&
      paragraph('The score is less precise than the test aimed for. That is usual near either end of the scale.'),
    session.sumScore !== undefined &&
      aside(`The traditional sum of the answers is ${Number(session.sumScore.toFixed(1))}.`),
    aside('This score is not a diagnosis.'),
  ];
}

/** @param {import('./types.js').Predicted} predicted @param {import('./types.js').Session} session */
const predictedCard = ({ value, low, high }, session) =>
  html(
    'div',
    { class: 'card' },
    html('p', { class: 'headline' }, html('span', { class: 'score' }, `${Math.round(value)}`), ' points'),
    paragraph(
      `With every question answered, your score would very likely be between ${Math.round(low)} and ` +
        `${Math.round(high)}. ${directionInWords(session.predictedScales[0]?.direction ?? session.direction)}`,
    ),
  );

/** @param {import('./types.js').Estimate} estimate @param {string} direction */
function estimated({ tScore, ciLow, ciHigh }, direction) {
  const [score, low, high] = [tScore, 50 + 10 * ciLow, 50 + 10 * ciHigh].map(Math.round);
  const from = Math.min(20, Math.floor(low / 10) * 10);
  const to = Math.max(80, Math.ceil(high / 10) * 10);
  return html(
    'div',
    { class: 'card' },
    html('p', { class: 'headline' }, html('span', { class: 'score' }, `${score}`), ' T-score'),
    paragraph(`Your true score is very likely between ${low} and ${high}. ${directionInWords(direction)}`),
    scale({ from, to, value: tScore, interval: [low, high], direction }),
    aside('The band is the 95% interval. 50 is the average of the people on whom the questionnaire was calibrated.'),
  );
}

/** @param {import('./types.js').ScaleScore} main */
const tabulated = ({ value, lowest, highest, direction }) =>
  html(
    'div',
    { class: 'card' },
    html('p', { class: 'score' }, `${Number(value.toFixed(1))}`),
    paragraph(`The scale runs from ${lowest} to ${highest}. ${directionInWords(direction)}`),
    scale({ from: lowest, to: highest, value, direction }),
  );
