import { writeFile } from 'node:fs/promises';
import { type AddressInfo, createServer } from 'node:net';
import { type DataFolder, readIfPresent } from './data-folder.js';

/** The last run's port if it is free, so that a connection saved in a SQL client goes on working; else any. */
export async function choosePort(folder: DataFolder): Promise<number> {
  const last = Number(await readIfPresent(folder.port));
  const port = await tryPort(last).catch(() => tryPort(0));
  if (port !== last) await writeFile(folder.port, `${port}\n`);
  return port;
}

export function isTaken(port: number): Promise<boolean> {
  return tryPort(port).then(
    () => false,
    (error: NodeJS.ErrnoException) => error.code === 'EADDRINUSE',
  );
}

function tryPort(port: number): Promise<number> {
  return new Promise((resolve, reject) => {
    const server = createServer((socket) => socket.destroy()).on('error', reject);
    server.listen(port, '127.0.0.1', () => {
      const bound = (server.address() as AddressInfo).port;
      server.close(() => resolve(bound));
    });
  });
}
