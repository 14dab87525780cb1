import DataLoader from 'dataloader';
import type { RequestBudget } from './request-budget.js';

/**
 * Gathers what one request asks for in one turn, across its fields, scenarios and batch entries, and
 * groups it by key. `loadGroups` gives a promise for each group, and every member gets its group's.
 */
export function batchLoader<Item extends { key: string }, Loaded, Context extends { request: RequestBudget }>(
  loadGroups: (context: Context, groups: Item[][]) => Promise<Loaded>[],
): (context: Context, item: Item) => Promise<Loaded> {
  const loaders = new WeakMap<RequestBudget, DataLoader<Item, Promise<Loaded>>>();

  const loadBatch = (context: Context, items: readonly Item[]): Promise<Loaded>[] => {
    const groups = new Map<string, Item[]>();
    for (const item of items) {
      const group = groups.get(item.key);
      if (group) group.push(item);
      else groups.set(item.key, [item]);
    }
    const loaded = loadGroups(context, [...groups.values()]);
    const byKey = new Map([...groups.keys()].map((key, index) => [key, loaded[index]]));
    return items.map((item) => byKey.get(item.key) as Promise<Loaded>);
  };

  return async (context, item) => {
    let loader = loaders.get(context.request);
    if (!loader) {
      loader = new DataLoader((items) => Promise.resolve(loadBatch(context, items)), { cache: false });
      loaders.set(context.request, loader);
    }
    return loader.load(item);
  };
}
