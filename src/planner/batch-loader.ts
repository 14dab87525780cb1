import type { Inquiry } from './planner.js';
import type { RequestBudget } from './request-budget.js';

interface Batch<Item, Loaded> {
  groups: Map<string, { items: Item[]; loaded: Promise<Loaded> }>;
  /** A promise for each group, in order. */
  started: Promise<Promise<Loaded>[]>;
}

/**
 * Gathers what one request asks for in one turn, across its fields, scenarios and batch entries, and
 * groups it by key. A group's members share one promise, which DataLoader would make for each of them.
 */
export function batchLoader<Item extends { key: string }, Loaded>(
  loadGroups: (inquiry: Inquiry, groups: Item[][]) => Promise<Loaded>[],
): (inquiry: Inquiry, item: Item) => Promise<Loaded> {
  const gathering = new WeakMap<RequestBudget, Batch<Item, Loaded>>();

  const begin = (inquiry: Inquiry): Batch<Item, Loaded> => {
    const groups: Batch<Item, Loaded>['groups'] = new Map();
    const started = endOfTurn().then(() => {
      gathering.delete(inquiry.request);
      return loadGroups(
        inquiry,
        [...groups.values()].map(({ items }) => items),
      );
    });
    const batch = { groups, started };
    gathering.set(inquiry.request, batch);
    return batch;
  };

  return (inquiry, item) => {
    const { groups, started } = gathering.get(inquiry.request) ?? begin(inquiry);
    let group = groups.get(item.key);
    if (!group) {
      const index = groups.size;
      groups.set(item.key, (group = { items: [], loaded: started.then((loads) => loads[index]) }));
    }
    group.items.push(item);
    return group.loaded;
  };
}

/** A tick that is queued from a promise's callback runs after all other such callbacks. */
async function endOfTurn(): Promise<void> {
  await Promise.resolve();
  await new Promise((resolve) => process.nextTick(resolve));
}
