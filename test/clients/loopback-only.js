// Preloaded into a program: prints the host of each TCP connection, and stops any that would leave loopback.
import { Socket } from 'node:net';

const { connect } = Socket.prototype;

Socket.prototype.connect = function (...args) {
  const [options] = args.flat();
  if (!options.path) {
    console.error(`connects to ${options.host}`);
    if (options.host !== '127.0.0.1') process.exit(1);
  }
  return connect.apply(this, args);
};
