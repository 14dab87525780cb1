import { Socket } from 'node:net';
import pg from 'pg';

const IDLE_MS = 60_000;

/** A pool whose sockets can be destroyed. pg's own `end` waits for a silent database for ever. */
export class Pool extends pg.Pool {
  private readonly sockets = new Set<Socket>();
  private destroyed = false;

  constructor(url: string, max: number) {
    super({
      connectionString: url,
      fallback_application_name: 'poolwise',
      min: 1,
      max,
      idleTimeoutMillis: IDLE_MS,
      keepAlive: true,
    });
    this.options.stream = () => this.newSocket();
    // Unheard, either event would end the process. A query that is affected rejects as well.
    this.on('error', () => {});
    this.on('connect', (client) => client.on('error', () => {}));
  }

  /** Drops every connection, so that the next query makes a new one. */
  async cut(): Promise<void> {
    const closing = [...this.sockets].map(
      (socket) => new Promise((end) => socket.destroy().once('close', end)),
    );
    await Promise.all(closing);
  }

  /** Fails every query, whether running, waiting for a connection, or still to come. */
  destroy(): Promise<void> {
    this.destroyed = true;
    return this.cut();
  }

  private newSocket(): Socket {
    const socket = new Socket();
    if (this.destroyed) socket.connect = () => socket.destroy(new Error('The connection is closed.'));
    this.sockets.add(socket);
    return socket.once('close', () => this.sockets.delete(socket));
  }
}
