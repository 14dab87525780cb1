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
  const encoding = byId<HTMLSelectElement>('encoding');
  const panel = new Panel(byId('worklist-result'), 200);
  let current: Scenario | null = null;
  let upload: Upload | null = null;

  const show = (): void => {
    const [scenario, file] = [current, upload];
    if (!file) return panel.show(null);
    if (!scenario) return panel.awaitInputs();
    const path = pathFor(scenario, encoding.value || null);
    panel.load(async (signal) => {
      const worklist = (await (await post(path, file, 'application/json', signal)).json()) as Worklist;
      return worklistSheet(worklist, file.name, scenario, () => post(path, file, 'text/csv'));
    });
  };

  // Without this, choosing the same file again after mending it would change nothing.
  input.addEventListener('click', () => (input.value = ''));
  input.addEventListener('change', () => {
    const file = input.files?.[0];
    upload = file ? { name: file.name, bytes: file.arrayBuffer() } : null;
    show();
  });
  encoding.addEventListener('input', show);
  return (scenario) => {
    current = scenario;
    show();
  };
}

function pathFor({ prevalence, maxPoolSize, assay }: Scenario, encoding: string | null): string {
  const given = Object.entries({ prevalence, maxPoolSize, encoding, ...assay }).filter(
    ([, value]) => value !== null,
  );
  return `worklist?${new URLSearchParams(given.map(([name, value]) => [name, String(value)]))}`;
}

async function post(path: string, file: Upload, accept: string, signal?: AbortSignal): Promise<Response> {
  const headers = { 'Content-Type': 'application/octet-stream', Accept: accept };
  return request(path, { method: 'POST', headers, body: await file.bytes, signal });
}
