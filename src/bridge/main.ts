/** The process that the Python package starts for one `decompose()`. */

import '../node/host';
import { solve } from '../api/decompose';
import { host, useHost, type Cell } from '../api/host';
import { InputError } from '../core/errors';
import { snapshotOf } from '../model/model';
import { LiveTable } from '../report/live-table';
import { RunError } from '../result/run-error';
import { answerOf, solutionOf } from './answer';
import { Input } from './input';
import { earlierOf } from './memo';
import { VERSION, inSnakeCase, jsonOf, type Arrays, type Message, type Request } from './protocol';
import { arraysOf, modelOf, settingsOf } from './request';

/** This is also how it follows a Python that has died. A thread inside HiGHS would hold an orderly exit up. */
const die = (): never => process.kill(process.pid, 'SIGKILL') as never;

const input = new Input(process.stdin, die);
const interrupt = new AbortController();

/** A long line leaves only as the event loop turns, so what must not wait behind more work has `onSent`. */
function send(message: Message, onSent?: (error: unknown) => void): void {
  process.stdout.write(`${jsonOf({ version: VERSION, ...message })}\n`, onSent);
}

/** Python shows the first output, and puts each later one in its place. */
const cell: Cell = content =>
  send({ type: 'display', bundle: (content as { data: unknown }).data });

async function receive(): Promise<[Request, Arrays]> {
  try {
    const request = JSON.parse(await input.line()) as Request;
    if (request.version !== VERSION)
      throw new Error(`The request has version ${request.version}, and this reads ${VERSION}.`);
    return [request, await arraysOf(request, input)];
  } finally {
    void input.drain(() => interrupt.abort());
  }
}

async function answer([request, arrays]: [Request, Arrays]): Promise<Message> {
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
  const snapshot = snapshotOf(await modelOf(request, arrays));
  const { cost, rowLower, rows } = snapshot.program;
  send({ type: 'begun', entries: cost.length + rowLower.length + rows.values.length });
  const { result, fault } = await solve(
    snapshot,
    settings,
    memo === null ? undefined : earlierOf(memo)
  )
    .then(
      result => ({ result, fault: undefined }),
      (error: unknown) => {
        if (!(error instanceof RunError)) throw error;
        return { result: error.result, fault: error.message };
      }
    )
    .finally(() => table?.close());
  await new Promise<unknown>(sent => send({ type: 'solution', ...solutionOf(result) }, sent));
  return { type: 'result', answer: answerOf(result), fault };
}

function failure(error: unknown): Message {
  const message = error instanceof Error ? error.message : String(error);
  return { type: 'error', is_input: error instanceof InputError, message };
}

process.stdout.on('error', die);
receive()
  .then(answer)
  .then(send)
  .catch((error: unknown) => send(failure(error)));
