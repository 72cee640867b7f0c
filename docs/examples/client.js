// npm ci && node docs/examples/client.js 127.0.0.1:50051
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import grpc from '@grpc/grpc-js';
import loader from '@grpc/proto-loader';

const includeDirs = [fileURLToPath(new URL('../../protos', import.meta.url))];
const { catengine } = grpc.loadPackageDefinition(
  loader.loadSync('catengine/v1/session_service.proto', { includeDirs, defaults: true, enums: String }),
);
const client = new catengine.v1.SessionService(process.argv[2] ?? '127.0.0.1:50051', grpc.credentials.createInsecure());

const headers = new grpc.Metadata();
if (process.env.CATENGINE_KEY) headers.set('authorization', `Bearer ${process.env.CATENGINE_KEY}`);
const call = (method, request) => promisify(client[method]).call(client, request, headers);

let session = await call('startSession', { instrumentId: 'oks', preset: 'brief', requestId: crypto.randomUUID() });
while (session.nextItem) {
  const { id, options } = session.nextItem;
  const answer = options[2]; // The patient's choice goes here.
  console.log(`${id}: ${answer.value}`);
  session = await call('submitResponse', {
    sessionId: session.id,
    itemId: id,
    value: answer.value,
    revision: session.revision,
  });
}

console.log(`theta ${session.estimate.theta.toFixed(3)}, SEM ${session.estimate.sem.toFixed(3)}`);
client.close();
