import type { Refusal } from '../../engine/errors.js';
import { wrongKind } from '../file-kind.js';

export function damaged(sign: string): Refusal {
  return wrongKind(`a damaged xlsx workbook: ${sign}`);
}
