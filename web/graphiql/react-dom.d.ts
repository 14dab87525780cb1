// The one function of react-dom that is used here.
declare module 'react-dom/client' {
  export function createRoot(container: Element): { render(content: import('react').ReactNode): void };
}
