import { randomUUID } from 'node:crypto';
import { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { StreamedField } from '../../resolvers/streamed-field.js';

/** Pieces are gathered to this length, so that a small grid is one write. */
const WRITE_LENGTH = 65_536;

/** Splices streamed fields into a response: a marker stands for each while Apollo writes the JSON. */
export class StreamedResponse {
  private readonly parts: Iterable<string>[] = [];
  /** Random, so that no text of a user's can pass for a marker. */
  private nonce: string | undefined;

  /** Does nothing where an error has taken the field's parent away. */
  mark(data: unknown, { path, json }: StreamedField): void {
    let parent = data as Record<string | number, unknown> | null | undefined;
    for (const key of path.slice(0, -1)) parent = parent?.[key] as typeof parent;
    if (!parent) return;
    this.nonce ??= randomUUID();
    parent[path[path.length - 1]] = `${this.nonce}:${this.parts.push(json) - 1}`;
  }

  fill(body: string): string | Readable {
    if (!this.nonce) return body;
    const sections = body.split(new RegExp(`"${this.nonce}:(\\d+)"`));
    return Readable.from(this.write(sections), { objectMode: false });
  }

  /** Sections alternate between Apollo's text and the index of a part. */
  private async *write(sections: string[]): AsyncGenerator<string> {
    let text = '';
    for (const [index, section] of sections.entries()) {
      for (const piece of index % 2 === 0 ? [section] : this.parts[Number(section)]) {
        text += piece;
        if (text.length < WRITE_LENGTH) continue;
        yield text;
        text = '';
        await nextTurn();
      }
    }
    yield text;
  }
}
