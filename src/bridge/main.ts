/** The process that the Python package starts for one `decompose()`. */

import '../node/host';
import { createInterface } from 'node:readline';
import { solve } from '../api/decompose';
import { host, useHost, type Cell } from '../api/host';
import { InputError } from '../core/errors';
import { snapshotOf } from '../model/model';
import { LiveTable } from '../report/live-table';
import { RunError } from '../run/run-error';
import { answerOf } from './answer';
import { earlierOf } from './memo';
import { VERSION, inSnakeCase, jsonOf, type Message, type Request } from './protocol';
import { modelOf, settingsOf } from './request';

const interrupt = new AbortController();

function send(message: Message): void {
  process.stdout.write(`${jsonOf({ version: VERSION, ...message })}\n`);
}

/** Python shows the first output, and puts each later one in its place. */
const cell: Cell = content =>
  send({ type: 'display', bundle: (content as { data: unknown }).data });

async function answer(request: Request): Promise<Message> {
  if (request.version !== VERSION)
    throw new Error(`The request has version ${request.version}, and this reads ${VERSION}.`);
  const { shows, memo } = request;
  if (shows === 'widget') {
    const notebook = { cell: () => cell, isInterrupted: () => false };
    useHost({ ...host, notebook: { ...notebook, interruptible: (_, work) => work() } });
  }
  const table =
    shows === 'table' ? new LiveTable({ write: text => send({ type: 'print', text }) }) : undefined;
  const settings = settingsOf(request, {
    signal: interrupt.signal,
    onIteration(entry) {
      table?.add(entry);
      if (request.sends_iterations) send({ type: 'iteration', entry: inSnakeCase(entry) });
    }
  });
  const snapshot = snapshotOf(await modelOf(request));
  try {
    const result = await solve(snapshot, settings, memo === null ? undefined : earlierOf(memo));
    return { type: 'result', answer: answerOf(result) };
  } catch (error) {
    if (!(error instanceof RunError)) throw error;
    return { type: 'result', answer: answerOf(error.result), fault: error.message };
  } finally {
    table?.close();
  }
}

function failure(error: unknown): Message {
  const message = error instanceof Error ? error.message : String(error);
  return { type: 'error', is_input: error instanceof InputError, message };
}

const input = createInterface({ input: process.stdin });
input.once('line', line => {
  input.on('line', () => interrupt.abort());
  void answer(JSON.parse(line) as Request)
    .catch(failure)
    .then(send);
});
// This is also how it learns that Python has died. A thread inside HiGHS would hold an orderly exit up.
input.on('close', () => process.kill(process.pid, 'SIGKILL'));
process.stdout.on('error', () => input.close());
