import { h, type JSX } from 'preact';
import { dual, primal, type Piece, type Statement } from '../../report/algebra';
import type { MasterData } from '../../report/schema';
import type { PanelProps } from './panel';

/** (M) and (MP) in MathML, which the browser typesets and which keeps names as text. */
export function MasterPanel({ run }: PanelProps): JSX.Element {
  const master = run.master as MasterData;
  const minimises = run.sense === 'minimize';
  if (master.cuts.length === 0) return <p class="dw-empty">The master has no columns yet.</p>;
  return (
    <div class="dw-pair">
      <Problem title="(M) chooses the multipliers" statements={dual(master, minimises)} />
      <Problem title="(MP) mixes the columns" statements={primal(master, minimises)} />
    </div>
  );
}

function Problem({
  title,
  statements
}: {
  title: string;
  statements: readonly Statement[];
}): JSX.Element {
  return (
    <div>
      <h4>{title}</h4>
      <div class="dw-scroll">
        <div class="dw-algebra" role="group" aria-label={title}>
          {statements.map(({ lead, left, relation, right, note }) => (
            <>
              <span class="dw-goal">{lead}</span>
              <span class="dw-left">{math(left)}</span>
              <span>{math(relation ? [{ sign: relation }] : [])}</span>
              <span>{math(right)}</span>
              <span class="dw-note">{note}</span>
            </>
          ))}
        </div>
      </div>
    </div>
  );
}

function math(pieces: readonly Piece[]): JSX.Element {
  const element = (piece: Piece): JSX.Element => {
    if ('number' in piece) return h('mn', null, piece.number);
    if ('sign' in piece) return h('mo', null, piece.sign);
    const letter = h('mi', null, piece.letter);
    return piece.index ? h('msub', null, letter, h('mtext', null, piece.index)) : letter;
  };
  return h('math', null, pieces.map(element));
}
