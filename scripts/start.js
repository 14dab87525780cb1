// One process both gets the checkout ready and serves, so that a signal from npm finds it at any stage.
await import('./ready.js');
await import('../dist/server/cli.js');
