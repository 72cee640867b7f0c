// Starts the real executable on free loopback ports. The .NET tests say where it was built.
import { execFileSync, spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';

const assembly = process.env.ASSEMBLY ?? 'src/CatEngine.Cli/bin/Release/net10.0/catengine.dll';

export async function serve({ role, options = [] } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'catengine-'));
  const database = ['--database', join(folder, 'test.db')];
  const createKey = [assembly, 'keys', 'create', '--tenant', 'test', '--role', role, ...database];
  const key = role && `${execFileSync('dotnet', createKey, { stdio: 'pipe' })}`.trim();
  const child = spawn('dotnet', [assembly, 'serve', '--grpc-port', '0', '--http-port', '0', ...database, ...options], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const addresses = {};
  for await (const line of createInterface({ input: child.stdout })) {
    const [name, address] = line.trim().split(/\s+/);
    addresses[name] = address;
    if (name === 'HTTP') break;
  }

  return {
    key,
    http: addresses.HTTP,
    grpc: new URL(addresses.gRPC).host,
    async call(path, body) {
      const response = await fetch(`${addresses.HTTP}/v1/${path}`, {
        method: body ? 'POST' : 'GET',
        headers: key ? { authorization: `Bearer ${key}` } : {},
        body: JSON.stringify(body),
      });
      if (!response.ok) throw new Error(await response.text());
      return response.json();
    },
    stop() {
      child.kill('SIGKILL');
      rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}
