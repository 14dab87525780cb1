import type { ScenarioListener } from '../inputs/scenario.js';
import { announce, byId, element } from '../page/dom.js';
import { Panel } from '../page/panel.js';
import { answerCard, headline } from './answer.js';
import { loadOptions } from './options.js';
import { sideBySide } from './side-by-side.js';

/** The answer in plain words, then the procedures side by side. */
export function mountPlan(): ScenarioListener {
  const panel = new Panel(byId('plan'), 120);
  return (scenario) => {
    announce('');
    if (scenario === null)
      return panel.show(element('p', { class: 'card' }, 'Correct the marked inputs to get a plan.'));
    panel.load(async (signal) => {
      const options = await loadOptions(scenario, signal);
      signal.throwIfAborted();
      announce(headline(scenario, options));
      return [answerCard(scenario, options), sideBySide(scenario, options)];
    });
  };
}
