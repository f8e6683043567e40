import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { onTestFinished } from 'vitest';

/** A server on loopback that accepts connections and never answers. */
export async function listen() {
  const server = createServer((socket) => socket.resume().on('error', () => undefined)).listen(
    0,
    '127.0.0.1',
  );
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  return server;
}

export async function freePort() {
  const server = await listen();
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

export function needRedis({ skip }) {
  if (!spawnSync('redis-server', ['--version']).error) return;
  if (process.env.CI) throw new Error('redis-server is not installed');
  skip('redis-server is not installed');
}
