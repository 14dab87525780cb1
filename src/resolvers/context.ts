import type { Inquiry } from '../planner/planner.js';
import type { StreamedField } from './streamed-field.js';

/** One operation's. The entries of an HTTP batch share all of it but `reuse` and `streamed`. */
export interface Context extends Inquiry {
  streamed: StreamedField[];
}
