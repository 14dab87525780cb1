import { ruleX, text, type Markish } from '@observablehq/plot';

/** An upright line with a label at its top, on the side that has room. */
export function marker(x: number, label: string, isOnRightHalf: boolean): Markish[] {
  return [
    ruleX([x], { strokeOpacity: 0.6 }),
    text([x], {
      x: (value: number) => value,
      text: () => label,
      frameAnchor: 'top',
      textAnchor: isOnRightHalf ? 'end' : 'start',
      dx: isOnRightHalf ? -5 : 5,
      dy: 3,
      fontWeight: 600,
      fill: 'currentColor',
      stroke: 'white',
    }),
  ];
}
