import { request } from '../api/request.js';
import type { Scenario, ScenarioListener } from '../inputs/scenario.js';
import { byId } from '../page/dom.js';
import { Panel } from '../page/panel.js';
import { worklistSheet, type Worklist } from './sheet.js';

interface Upload {
  name: string;
  /** Read once, so that the download matches the screen even if the file is edited meanwhile. */
  bytes: Promise<ArrayBuffer>;
}

/** Pools the user's own sample list, and pools it again when the inputs change. */
export function mountWorklist(): ScenarioListener {
  const input = byId<HTMLInputElement>('sample-list');
  const panel = new Panel(byId('worklist-result'), 200);
  let current: Scenario | null = null;
  let upload: Upload | null = null;

  const show = (): void => {
    const [scenario, file] = [current, upload];
    if (!file) return panel.show(null);
    if (!scenario) return panel.awaitInputs();
    panel.load(async (signal) => {
      const worklist = (await (await post(file, scenario, 'application/json', signal)).json()) as Worklist;
      return worklistSheet(worklist, file.name, scenario, () => post(file, scenario, 'text/csv'));
    });
  };

  // Without this, choosing the same file again after mending it would change nothing.
  input.addEventListener('click', () => (input.value = ''));
  input.addEventListener('change', () => {
    const file = input.files?.[0];
    upload = file ? { name: file.name, bytes: file.arrayBuffer() } : null;
    show();
  });
  return (scenario) => {
    current = scenario;
    show();
  };
}

async function post(
  file: Upload,
  { prevalence, maxPoolSize, assay }: Scenario,
  accept: string,
  signal?: AbortSignal,
): Promise<Response> {
  const given = Object.entries({ prevalence, maxPoolSize, ...assay }).filter(([, value]) => value !== null);
  const query = new URLSearchParams(given.map(([name, value]) => [name, String(value)]));
  return request(`worklist?${query}`, {
    method: 'POST',
    headers: { 'Content-Type': 'application/octet-stream', Accept: accept },
    body: await file.bytes,
    signal,
  }).catch((error: Error) => {
    error.message = `${file.name}: ${error.message}`;
    throw error;
  });
}
