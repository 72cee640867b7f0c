import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import * as kit from 'fhir-kit-client';
import { serve } from './server.js';

test('fhir-kit-client completes a knee test with the same items and score as gRPC', async (context) => {
  const server = await serve({ role: 'run' });
  context.after(() => server.stop());
  const client = new (kit.Client ?? kit.default)({ baseUrl: `${server.http}/fhir`, bearerToken: server.key });
  assert.equal((await client.capabilityStatement()).fhirVersion, '4.0.1');
  const { url } = await client.read({ resourceType: 'Questionnaire', id: 'oks' });
  assert.equal((await client.search({ resourceType: 'Questionnaire', searchParams: { url } })).total, 1);

  let response = {
    resourceType: 'QuestionnaireResponse',
    status: 'in-progress',
    questionnaire: '#q',
    contained: [
      {
        resourceType: 'Questionnaire',
        id: 'q',
        status: 'active',
        derivedFrom: [url],
        extension: [{ url: 'urn:catengine:preset', valueString: 'brief' }],
      },
    ],
  };
  let transcript = '';
  while (
    (response = await client.operation({ name: '$next-question', resourceType: 'Questionnaire', input: response }))
      .status !== 'completed'
  ) {
    const { linkId, answerOption } = response.contained[0].item.at(-1);
    response.item = [...(response.item ?? []), { linkId, answer: [{ valueCoding: answerOption[2].valueCoding }] }];
    transcript += `${linkId}: ${answerOption[2].valueCoding.code}\n`;
  }

  const score = (name) =>
    response.item.find((item) => item.linkId === `score/${name}`).answer[0].valueDecimal.toFixed(3);
  const overGrpc = execFileSync('node', ['docs/examples/client.js', server.grpc], {
    env: { ...process.env, CATENGINE_KEY: server.key },
  });
  assert.equal(`${transcript}theta ${score('theta')}, SEM ${score('sem')}\n`, `${overGrpc}`);
});
