import { mountBatch } from './batch/batch.js';
import { mountGrid } from './grid/grid.js';
import { keepInAddress } from './inputs/address.js';
import { addProcedureOptions } from './inputs/procedure-select.js';
import { watchScenario } from './inputs/scenario.js';
import { mountPlan } from './plan/plan.js';
import { mountPlots } from './plots/plots.js';
import { mountWorklist } from './worklist/worklist.js';

// No form leaves the page, even on Enter.
document.addEventListener('submit', (event) => event.preventDefault());

['procedure', 'batch-procedure', 'grid-procedure'].forEach(addProcedureOptions);
keepInAddress();
watchScenario([mountPlan(), mountPlots(), mountBatch(), mountWorklist(), mountGrid()]);
