import type { JupyterFrontEnd } from '@jupyterlab/application';
import type { DocumentRegistry } from '@jupyterlab/docregistry';
import type { Contents } from '@jupyterlab/services';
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
  /** The names, sizes and times of the files that `session` has. */
  private stamp: string | undefined;
  private opening: Promise<void> = Promise.resolve();

  constructor(
    private readonly app: JupyterFrontEnd,
    private readonly context: DocumentRegistry.Context
  ) {
    super();
    this.addClass('dw-document');
    void context.ready.then(() => {
      context.model.contentChanged.connect(this.reopen, this);
      app.serviceManager.contents.fileChanged.connect(this.reopen, this);
      this.reopen();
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

  private reopen(): void {
    void this.refresh();
  }

  /** Reads the files again if they have changed, whether here or in another program. */
  private refresh(): Promise<void> {
    return (this.opening = this.opening
      .then(() => this.open())
      .catch((error: unknown) => {
        this.session?.dispose();
        this.session = this.stamp = undefined;
        if (!this.isDisposed)
          this.mount.draw(<Problem text={`The files could not be read. ${String(error)}`} />);
      }));
  }

  /** The file, and the block file of the same name beside it if there is one. */
  private async open(): Promise<void> {
    const { contents } = this.app.serviceManager;
    const { folder, name, stem } = this.place;
    const listing = (await contents.get(folder, { content: true })).content as Contents.IModel[];
    const find = (wanted: string): Contents.IModel | undefined =>
      listing.find(entry => entry.name === wanted);
    const beside = [stem, name]
      .flatMap(base => BLOCK_EXTENSIONS.map(extension => find(base + extension)))
      .find(Boolean);
    const stamp = JSON.stringify(
      [find(name), beside].map(entry => entry && [entry.path, entry.size, entry.last_modified])
    );
    if (stamp === this.stamp) return;
    const files: Record<string, Uint8Array> = {};
    for (const entry of [{ name, path: this.context.path }, ...(beside ? [beside] : [])]) {
      const { content, format } = await contents.get(entry.path, {
        content: true,
        type: 'file',
        format: 'base64'
      });
      files[entry.name] =
        format === 'base64'
          ? bytesOf(content as string)
          : new TextEncoder().encode(content as string);
    }
    if (this.isDisposed) return;
    this.stamp = stamp;
    this.present({ path: name, structure: beside?.name, files });
  }

  private present(source: Source): void {
    const onNotebook = (choices: Choices): void =>
      void createNotebook(this.app, this.place.folder, this.place.stem, cellsFor(source, choices));
    const onAdvance = (how: 'solve' | 'step', choices: Choices): void =>
      void this.refresh().then(() => this.session?.advance(how, choices));
    const draw = (): void =>
      this.mount.draw(
        <DocumentView session={session} onAdvance={onAdvance} onNotebook={onNotebook} />
      );
    this.session?.dispose();
    const session: Session = (this.session = new Session(source, draw));
    draw();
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
