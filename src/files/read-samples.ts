import { badInput } from '../engine/errors.js';
import { fileKind } from './file-kind.js';
import type { SampleList, SampleRules } from './table/samples.js';
import { readText } from './text/read-text.js';
import { readXlsx } from './xlsx/read-xlsx.js';

export interface ReadOptions extends SampleRules {
  maxUnzippedBytes: number;
  /** The encoding of a text file that has no byte-order mark, such as windows-1250. */
  encoding?: string;
}

/** The samples of a lab's CSV, TSV or xlsx file, in its order. Rejects only with a Refusal. */
export async function readSamples(bytes: Uint8Array, options: ReadOptions): Promise<SampleList> {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const list =
    fileKind(file) === 'zip'
      ? readXlsx(file, options.maxUnzippedBytes, options)
      : readText(file, options.encoding, options);
  if (list.samples.length === 0) throw badInput('The file has a header, but no samples below it.');
  return Promise.resolve(list);
}
