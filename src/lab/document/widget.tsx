import type { JupyterFrontEnd } from '@jupyterlab/application';
import type { DocumentRegistry } from '@jupyterlab/docregistry';
import { Widget } from '@lumino/widgets';
import { Mount, Problem } from '../mount';
import { createNotebook, type NotebookCell } from '../notebooks';
import type { Choices, Source } from './protocol';
import { Session } from './session';
import { DocumentView } from './view';

const BLOCK_EXTENSIONS = ['.dec', '.blk', '.block'];

function bytesOf(base64: string): Uint8Array {
  const binary = atob(base64);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  return bytes;
}

/** A model file, shown and solved with no kernel. */
export class ModelWidget extends Widget {
  private readonly mount = new Mount(this.node.appendChild(document.createElement('div')));
  private session: Session | undefined;

  constructor(
    private readonly app: JupyterFrontEnd,
    private readonly context: DocumentRegistry.Context
  ) {
    super();
    this.addClass('dw-document');
    void context.ready.then(() => {
      context.model.contentChanged.connect(this.open, this);
      this.open();
    });
  }

  override dispose(): void {
    this.session?.dispose();
    this.mount.dispose();
    super.dispose();
  }

  private get place(): { folder: string; name: string; stem: string } {
    const { path } = this.context;
    const name = path.replace(/^.*[/:]/, '');
    return {
      folder: path.slice(0, -name.length).replace(/\/$/, ''),
      name,
      stem: name.replace(/\.(lp|mps)(\.gz)?$/i, '')
    };
  }

  private open(): void {
    this.source().then(
      source => {
        if (this.isDisposed) return;
        this.session?.dispose();
        const onNotebook = (choices: Choices): void =>
          void createNotebook(
            this.app,
            this.place.folder,
            this.place.stem,
            cellsFor(source, choices)
          );
        const draw = (): void =>
          this.mount.draw(<DocumentView session={session} onNotebook={onNotebook} />);
        const session: Session = (this.session = new Session(source, draw));
        draw();
      },
      (error: unknown) =>
        this.mount.draw(<Problem text={`The files could not be read. ${String(error)}`} />)
    );
  }

  /** The file, and the block file of the same name beside it if there is one. */
  private async source(): Promise<Source> {
    const { contents } = this.app.serviceManager;
    const { folder, name, stem } = this.place;
    const listing = (await contents.get(folder, { content: true })).content as {
      name: string;
      path: string;
    }[];
    const beside = [stem, name]
      .flatMap(base => BLOCK_EXTENSIONS.map(extension => base + extension))
      .map(wanted => listing.find(entry => entry.name === wanted))
      .find(Boolean);
    const files = { [name]: bytesOf(this.context.model.toString()) };
    if (beside) {
      const { content, format } = await contents.get(beside.path, {
        content: true,
        type: 'file',
        format: 'base64'
      });
      files[beside.name] =
        format === 'base64'
          ? bytesOf(content as string)
          : new TextEncoder().encode(content as string);
    }
    return { path: name, structure: beside?.name, files };
  }
}

function cellsFor({ path, structure }: Source, { method, integers }: Choices): NotebookCell[] {
  const options = [
    ...(method === 'auto' ? [] : [`method: '${method}'`]),
    ...(integers === 'solve' ? [] : [`integers: '${integers}'`])
  ];
  const blocks = structure === undefined ? '' : `, { structure: ${JSON.stringify(structure)} }`;
  return [
    {
      type: 'code',
      lines: [
        "import { decompose, readModel, show } from 'dantzig-wolfe';",
        '',
        `const model = await readModel(${JSON.stringify(path)}${blocks});`,
        'show(model);'
      ]
    },
    {
      type: 'code',
      lines: [
        `const result = await decompose(model${options.length ? `, { ${options.join(', ')} }` : ''});`
      ]
    },
    { type: 'code', lines: ['result.verify()'] }
  ];
}
