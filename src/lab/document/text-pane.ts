import { CodeEditor, CodeEditorWrapper, type IEditorServices } from '@jupyterlab/codeeditor';
import type { DocumentRegistry } from '@jupyterlab/docregistry';
import { fromBase64, toBase64 } from '../../core/base64';

/** Each edit encodes the whole file again. */
const MOST_BYTES = 2_000_000;

/** The model's text. Edits go to the document's bytes, so that Jupyter saves them as it does any other. */
export class TextPane extends CodeEditorWrapper {
  /** The document as this last read or wrote it. */
  private base64: string | undefined;
  private lineEnd = '\n';
  private isLoading = false;

  constructor(
    private readonly document: DocumentRegistry.IModel,
    { factoryService }: IEditorServices
  ) {
    super({
      model: new CodeEditor.Model(),
      factory: factoryService.newDocumentEditor,
      editorOptions: { config: { lineNumbers: true, lineWrap: false } }
    });
    this.addClass('dw-text');
    this.model.sharedModel.changed.connect(this.store, this);
  }

  /** Shows the document, unless it is packed, large or not UTF-8, and so could not be written back as it is. */
  load(): void {
    const base64 = this.document.toString();
    if (base64 === this.base64) return;
    this.base64 = base64;
    const text = base64.length <= (4 * MOST_BYTES) / 3 ? plain(fromBase64(base64)) : undefined;
    this.setHidden(text === undefined);
    this.lineEnd = text?.includes('\r\n') ? '\r\n' : '\n';
    this.isLoading = true;
    this.model.sharedModel.setSource(text?.replace(/\r\n?/g, '\n') ?? '');
    this.model.sharedModel.clearUndoHistory();
    this.isLoading = false;
  }

  /** Selects a line, counted from 1. */
  goTo(number: number): void {
    const { editor } = this;
    const line = Math.min(number, editor.lineCount) - 1;
    const range = {
      start: { line, column: 0 },
      end: { line, column: editor.getLine(line)?.length ?? 0 }
    };
    editor.focus();
    editor.setSelection(range);
    editor.revealSelection(range);
  }

  private store(): void {
    if (this.isLoading) return;
    const text = this.model.sharedModel.getSource().replaceAll('\n', this.lineEnd);
    this.document.fromString((this.base64 = toBase64(new TextEncoder().encode(text))));
  }
}

function plain(bytes: Uint8Array): string | undefined {
  try {
    return bytes.includes(0)
      ? undefined
      : new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return undefined;
  }
}
