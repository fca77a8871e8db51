/** The program of a pricing thread. */

import { parentPort, type MessagePort } from 'node:worker_threads';
import { solveWithoutPauses } from '../highs/lp';
import { InlinePricer } from '../pricing/inline';
import { type FromThread, type ToThread } from './thread-protocol';

const port = parentPort as MessagePort;
let pricer: InlinePricer | undefined;

// A thread is stopped by terminating it, so it never needs to pause.
solveWithoutPauses();

const reply = (message: FromThread): void => port.postMessage(message);

port.on('message', (message: ToThread) => {
  if (message.type === 'price') {
    pricer
      ?.price(message.request, () => undefined)
      .then(
        priced => reply({ type: 'priced', priced }),
        (error: unknown) => reply({ type: 'fault', message: String(error) })
      );
    return;
  }
  pricer?.dispose();
  pricer = message.type === 'load' ? new InlinePricer(message.blocks) : undefined;
});
