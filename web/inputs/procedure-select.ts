import { byId } from '../page/dom.js';
import { procedureNamed, PROCEDURES } from '../procedures.js';
import type { Scenario } from './scenario.js';

export function addProcedureOptions(id: string): void {
  byId(id).append(...PROCEDURES.map(({ name, title }) => new Option(title, name)));
}

/** Offers only the procedures that suit the assay, and returns the value chosen. */
export function readProcedure(id: string, { assay }: Scenario): string {
  const select = byId<HTMLSelectElement>(id);
  for (const option of select.options)
    option.disabled = assay !== null && procedureNamed(option.value).deduces;
  if (select.selectedOptions[0].disabled) select.selectedIndex = 0;
  return select.value;
}
