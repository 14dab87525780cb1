import { Field, ID, InterfaceType } from 'type-graphql';
import { ABOUT } from './about.js';

@InterfaceType({
  description: 'Anything that node can fetch again by its id.',
  resolveType(value: object): string {
    if ('designs' in value) return 'Comparison';
    if ('procedure' in value) return 'Design';
    return 'status' in value ? 'GridJob' : 'ComparisonGrid';
  },
})
export abstract class Node {
  @Field(() => ID, { description: ABOUT.id })
  id!: string;
}
