// The part of saxen that is used here. The package ships no types.
declare module 'saxen' {
  export class Parser {
    on(event: 'openTag', handler: (name: string, attributes: () => Record<string, string>) => void): void;
    on(event: 'closeTag' | 'text' | 'cdata', handler: (value: string) => void): void;
    on(event: 'error' | 'warn', handler: () => void): void;
    write(xml: string): void;
    end(): void;
  }

  export function decode(text: string): string;
}
