import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { after, test } from 'node:test';
import readQrCode from 'jsqr';
import { heading, inspect, launch, openTab, press } from './browser.js';
import { serve } from './server.js';

const [server, browser] = await Promise.all([serve({ role: 'admin' }), launch()]);
after(async () => {
  await browser.close();
  server.stop();
});

const subject = '007 <img src=x onerror=alert(1)>';
for (const [who, visit, value] of [
  [subject, 'baseline', 1],
  ['008', 'baseline', 2],
  [subject, '6 months', 3],
]) {
  const { sessions } = await server.call('visits', {
    tests: [{ instrumentId: 'oks', preset: 'sum' }, { instrumentId: 'koos-jr' }],
    labels: { subject: who, visit },
  });
  await server.complete(sessions[0], () => value);
  if (who === subject) await server.complete(sessions[1], () => 4 - value);
}

async function signIn(context, key, address = '') {
  const page = await openTab(context, browser, `${server.http}/${address}`);
  await page.getByLabel('API key').fill(key);
  await press(page, 'Continue');
  await page.getByRole('button', { name: /Forget/ }).waitFor();
  return page;
}

const follow = (page, name) => page.getByRole('link', { name, exact: true }).first().click();
const shown = (page, count) => page.getByText(`Found: ${count}.`).waitFor();
const menuOf = (page) => page.locator('nav a').allTextContents();

/** Reads the QR code from the pixels on the screen. */
async function scan(page) {
  const picture = await page.locator('.qr').screenshot();
  const { pixels, width, height } = await page.evaluate(
    async (bytes) => {
      const image = await createImageBitmap(new Blob([new Uint8Array(bytes)]));
      const canvas = new OffscreenCanvas(image.width, image.height).getContext('2d');
      canvas.drawImage(image, 0, 0);
      const { data } = canvas.getImageData(0, 0, image.width, image.height);
      return { pixels: data.join(), width: image.width, height: image.height };
    },
    [...picture],
  );
  return readQrCode(Uint8ClampedArray.from(pixels.split(',')), width, height).data;
}

test('a coordinator finds a subject, corrects an answer and downloads the scores', async (context) => {
  const page = await signIn(context, server.key);
  await follow(page, 'Find');
  await shown(page, 6);
  await inspect(page, 'find');
  await page.getByLabel('State').selectOption('inProgress');
  await press(page, 'Find');
  await shown(page, 1);
  await page.getByLabel('State').selectOption('');
  await page.getByLabel('Started up to').fill('2020-01-01');
  await press(page, 'Find');
  await page.getByText('Nothing was found').waitFor();
  await page.getByLabel('Started up to').fill('');
  await page.getByLabel('Subject').fill(subject);
  await page.getByLabel('Questionnaire').selectOption('oks');
  await press(page, 'Find');
  await shown(page, 2);

  await follow(page, subject);
  await heading(page, `Subject ${subject}`);
  await page.getByText(/^Important rise: \d/).waitFor();
  assert.equal(await page.locator('figure').first().locator('line.own').count(), 2);
  await inspect(page, 'subject');

  await page
    .getByRole('region', { name: /Oxford Knee/ })
    .getByRole('link')
    .first()
    .click();
  await page.getByLabel('Right answer').selectOption('2');
  await page.getByLabel('Reason').fill('Patient <b>rang</b>');
  await press(page, 'Correct it');
  await page.getByRole('cell', { name: '1 → 2' }).waitFor();
  await page.getByRole('cell', { name: 'Patient <b>rang</b>' }).waitFor();
  await inspect(page, 'session');

  await follow(page, 'Find');
  await shown(page, 2);
  const [file] = await Promise.all([page.waitForEvent('download'), press(page, 'Download the scores')]);
  const [header, ...rows] = readFileSync(await file.path(), 'utf8')
    .trim()
    .split(/\r?\n/)
    .map((row) => row.split(','));
  assert.deepEqual(
    rows.map((row) => ['subject', 'visit', 'corrected'].map((name) => row[header.indexOf(name)])),
    [
      [subject, 'baseline', 'true'],
      [subject, '6 months', 'false'],
    ],
  );
  assert.deepEqual(await page.evaluate(() => [localStorage.length, document.cookie]), [0, '']);
});

test('a coordinator starts a visit, whose QR code opens it until its links are stopped', async (context) => {
  const page = await signIn(context, server.key, '#/invite');
  await page.getByLabel('Subject').fill('009');
  await page.getByLabel('Name of the visit').fill('baseline');
  await press(page, 'Add a questionnaire');
  await page.getByLabel('Questionnaire 2', { exact: true }).selectOption('koos-jr');
  await inspect(page, 'invite');
  await press(page, 'Start the visit');
  await heading(page, 'The visit is ready');
  await inspect(page, 'link');
  const link = await scan(page);
  assert.equal(link, await page.getByLabel('Patient’s link').inputValue());
  const patient = await openTab(context, browser, link);
  await press(patient, 'Start');
  await patient.getByText('Questionnaire 1 of 2').waitFor();

  await follow(page, 'Find');
  await page.getByLabel('Show', { exact: true }).selectOption('visits');
  await page.getByLabel('Subject').fill('009');
  await press(page, 'Find');
  await page.getByRole('cell', { name: 'Due', exact: true }).waitFor();
  await inspect(page, 'find-visits');
  await page.getByRole('table').getByRole('link').first().click();
  await press(page, 'Stop all its links');
  await press(page, 'Yes, stop them');
  await page.getByRole('cell', { name: 'Tokens revoked' }).waitFor();
  await inspect(page, 'visit');
  await patient.reload();
  await heading(patient, 'This link has stopped working');
});

test('change counts from a baseline on an earlier version, unless that scores otherwise', async (context) => {
  const builtIn = (name) => JSON.parse(readFileSync(`src/CatEngine/Instruments/BuiltIn/${name}.json`, 'utf8'));
  const first = { ...builtIn('oks'), id: 'knee', title: 'Own knee', continues: undefined, norms: undefined };
  const register = (file) => server.call('instruments', { document: JSON.stringify(file) });
  async function take(visit, value) {
    const start = { instrumentId: 'knee', preset: 'brief', labels: { subject: '010', visit } };
    return server.complete(await server.call('sessions', start), () => value);
  }

  await register(first);
  const baseline = await take('baseline', 1);
  const second = { ...first, continues: [baseline.instrumentVersion], sumModel: builtIn('oks-sum-model') };
  await register(second);
  const later = await take('later', 3);
  const { sum } = await server.call('instruments/knee:compare', {
    before: { sessionId: baseline.id },
    after: { sessionId: later.id },
  });
  const page = await signIn(context, server.key, '#/subject/010');
  await page.getByRole('cell', { name: `+${sum.difference.toFixed(1)}`, exact: true }).waitFor();
  await page.getByRole('columnheader', { name: 'Change from the first' }).waitFor();

  await register({ ...second, continues: undefined, prior: { mean: 1, sd: 2 } });
  await take('recalibrated', 2);
  await page.reload();
  await page.getByRole('columnheader', { name: 'Change from recalibrated' }).waitFor();
  await page.getByText(/another kind or version/).waitFor();
  assert.equal(await page.locator('circle.mark').count(), 1);
});

test('a test cut short by skips is marked and not drawn, and its patient sees no score', async (context) => {
  const start = { instrumentId: 'ohs', preset: 'sum', labels: { subject: '011' }, tokenShowsScores: true };
  await server.complete(await server.call('sessions', start), () => 1);
  const { id, token, nextItem } = await server.call('sessions', start);
  let session = await server.call(`sessions/${id}/responses`, { itemId: nextItem.id, value: 4 });
  while (session.nextItem) {
    session = await server.call(`sessions/${id}/responses`, { itemId: session.nextItem.id, skipped: true });
  }

  const page = await signIn(context, server.key, '#/subject/011');
  await page.getByText('Too many skips, 1 answered').waitFor();
  assert.equal(await page.locator('circle.mark').count(), 1);
  const patient = await openTab(context, browser, `${server.http}/#session=${id}&token=${token}`);
  await heading(patient, 'There is no score');
});

test('the monitor shows which arm the model mispredicts, and on which items', async (context) => {
  const [header, ...rows] = readFileSync('docs/examples/two-arms.csv', 'utf8')
    .trim()
    .split(/\r?\n/)
    .map((row) => row.split(','));
  for (const row of [...rows.slice(0, 100), ...rows.slice(-150)]) {
    const start = { instrumentId: 'oks', preset: 'trial', labels: { arm: `<b>${row[0]}` } };
    await server.complete(await server.call('sessions', start), (item) => Number(row[header.indexOf(item)]));
  }

  const page = await signIn(context, server.key, '#/monitor');
  await page.getByLabel('Group by the label').fill('site');
  await press(page, 'Check');
  await page.getByText(/Use one of: arm/).waitFor();
  await page.getByLabel('Group by the label').fill('arm');
  await press(page, 'Check');
  await page.getByText(/For arm = <b>harmed, the predicted sum is .* too high/).waitFor();
  await page.getByText(/For arm = <b>harmed, these items are mispredicted: .*give_way/).waitFor();
  await inspect(page, 'monitor');
});

test('a download says what it has left out', async (context) => {
  await server.complete(await server.call('sessions', { instrumentId: 'hoos-jr' }), () => 1);
  const page = await signIn(context, server.key, '#/find');
  await page.getByLabel('With two results for one visit').selectOption('Keep the last');
  await press(page, 'Download it');
  await page.getByText(/Check: \d+ sessions have no label subject/).waitFor();
});

for (const way of ['pasted', 'pasted with a query', 'handed over']) {
  test(`Back leads to no staff view after a patient’s link is ${way}`, async (context) => {
    const page = await signIn(context, server.key, '#/find');
    await follow(page, 'Start a visit');
    await page.getByLabel('Subject').fill('012');
    await press(page, 'Start the visit');
    const link = await page.getByLabel('Patient’s link').inputValue();
    if (way === 'handed over') await press(page, 'Hand over to the patient');
    else await page.goto(way === 'pasted' ? link : link.replace('#', '?from=mail#'));
    await heading(page, 'Welcome');

    await page.goBack();
    await heading(page, 'This server needs a key');
    assert.ok(!(await page.evaluate(() => JSON.stringify(sessionStorage))).includes(server.key));
  });
}

test('each role sees only what it can use', async (context) => {
  const common = ['Score a file', 'Convert', 'Instruments', 'API'];
  const runner = await signIn(context, server.newKey('run'));
  assert.deepEqual(await menuOf(runner), ['Take a test', 'Start a visit', ...common]);

  const reader = await signIn(context, server.newKey('read'));
  await heading(reader, 'Find sessions and visits');
  assert.deepEqual(await menuOf(reader), ['Study', 'Find', 'Monitor', ...common]);
  await reader.getByLabel('Subject').fill('007');
  await press(reader, 'Find');
  await reader.getByRole('row', { name: 'baseline' }).getByRole('link').first().click();
  await reader.getByRole('heading', { name: 'Audit trail' }).waitFor();
  assert.equal(await reader.locator('main button').count(), 0);
  await follow(reader, 'baseline');
  await heading(reader, 'Visit baseline');
  assert.equal(await reader.locator('main button').count(), 0);

  await press(reader, 'Forget the read key');
  await heading(reader, 'This server needs a key');
});
