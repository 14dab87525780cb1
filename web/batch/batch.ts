import { readProcedure } from '../inputs/procedure-select.js';
import { describeLimits, type Scenario, type ScenarioListener } from '../inputs/scenario.js';
import { announce, byId, element, fill } from '../page/dom.js';
import { counted, formatInputPercent } from '../page/format.js';
import { warningNotice } from '../page/notices.js';
import { Panel } from '../page/panel.js';
import { procedureNamed } from '../procedures.js';
import { focusPool, noteFocus } from './focus.js';
import { PendingList } from './pending-list.js';
import { describeEntry, describeProgress, progressView } from './progress.js';
import { awaitingRepeat, savedRun, stateOf, type Entry, type Run } from './run.js';

/** Runs a batch, test by test. A batch keeps the inputs that it was started with. */
export function mountBatch(): ScenarioListener {
  const batch = new Batch();
  let current: Scenario | null = null;
  byId('batch-form').addEventListener('submit', () => {
    if (!current) return;
    batch.start({
      scenario: current,
      procedure: procedureNamed(readProcedure('batch-procedure', current)).name,
      entries: [],
    });
  });
  return (scenario) => {
    current = scenario;
    byId<HTMLButtonElement>('batch-start').disabled = scenario === null;
    if (scenario) readProcedure('batch-procedure', scenario);
  };
}

class Batch {
  readonly #panel = new Panel(byId('batch-state'));
  readonly #list = new PendingList((entry) => this.#enter(entry));
  #run = savedRun.read();
  #isSaved = true;

  constructor() {
    byId('batch-undo').addEventListener('click', () => this.#undo());
    byId('batch-close').addEventListener('click', () => this.#close());
    savedRun.onChangeElsewhere(() => {
      this.#run = savedRun.read();
      this.#panel.show(null);
      void this.#show();
    });
    void this.#show();
  }

  start(run: Run): void {
    void this.#change(run).then(() => focusPool(this.#panel.element));
  }

  #enter(entry: Entry): void {
    if (this.#run) void this.#change({ ...this.#run, entries: [...this.#run.entries, entry] });
  }

  #undo(): void {
    if (!this.#run?.entries.length) return;
    // The tests on show may have been due only because of the result that is taken back.
    this.#panel.element.inert = true;
    void this.#change({ ...this.#run, entries: this.#run.entries.slice(0, -1) });
  }

  #close(): void {
    if (this.#run?.entries.length && !confirm('Close this batch? Its results will be erased.')) return;
    void this.#change(null);
    byId('batch-procedure').focus();
  }

  /** Saves before it asks, so that a result survives even if the server does not answer. */
  #change(run: Run | null): Promise<void> {
    this.#run = run;
    this.#isSaved = savedRun.write(run);
    return this.#show();
  }

  async #show(): Promise<void> {
    const run = this.#run;
    byId('batch-form').hidden = run !== null;
    byId('batch-run').hidden = run === null;
    if (run === null) return this.#panel.show(null);
    showHeading(run);
    let restoreFocus = (): void => {};
    const isLatest = await this.#panel.update(async (signal) => {
      const state = await stateOf(run, signal).finally(() => (restoreFocus = noteFocus(this.#panel.element)));
      signal.throwIfAborted();
      const samples = run.scenario.populationSize;
      if (run.entries.length > 0) announce(describeProgress(state, samples));
      return [
        !this.#isSaved && warningNotice('This browser would not save the batch, so do not reload the page.'),
        progressView(state, samples),
        !state.done && this.#list.view(state.pending, awaitingRepeat(run)),
      ];
    });
    if (!isLatest) return;
    this.#panel.element.inert = false;
    restoreFocus();
  }
}

function showHeading({ scenario, procedure, entries }: Run): void {
  fill(
    byId('batch-inputs'),
    element('strong', {}, procedureNamed(procedure).title),
    ` for ${counted(scenario.populationSize, 'sample')} at ${formatInputPercent(scenario.prevalence)} positive${describeLimits(scenario)}`,
  );
  const last = entries.at(-1);
  byId('batch-last').textContent = last
    ? `Last entered: ${describeEntry(last)}.`
    : 'Enter each result as it comes, or the positives first and then the rest at once.';
  // Not `disabled`, which would drop the focus on the last undo.
  byId('batch-undo').setAttribute('aria-disabled', String(!last));
}
