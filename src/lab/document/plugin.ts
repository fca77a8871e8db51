import {
  ILayoutRestorer,
  type JupyterFrontEnd,
  type JupyterFrontEndPlugin
} from '@jupyterlab/application';
import { WidgetTracker } from '@jupyterlab/apputils';
import { IEditorServices } from '@jupyterlab/codeeditor';
import { ABCWidgetFactory, DocumentWidget, type DocumentRegistry } from '@jupyterlab/docregistry';
import { icon } from '../icon';
import { ModelWidget } from './widget';

const FILE_TYPE = 'linear-program';
const FACTORY = 'Dantzig-Wolfe';

class Factory extends ABCWidgetFactory<DocumentWidget<ModelWidget>> {
  constructor(
    private readonly app: JupyterFrontEnd,
    private readonly editors: IEditorServices
  ) {
    // As bytes, since the readers tell the encoding and the compression themselves.
    super({
      name: FACTORY,
      modelName: 'base64',
      fileTypes: [FILE_TYPE],
      defaultFor: [FILE_TYPE]
    });
  }

  protected createNewWidget(context: DocumentRegistry.Context): DocumentWidget<ModelWidget> {
    const widget = new DocumentWidget({
      content: new ModelWidget(this.app, context, this.editors),
      context
    });
    widget.title.icon = icon;
    widget.toolbar.hide();
    return widget;
  }
}

export const modelView: JupyterFrontEndPlugin<void> = {
  id: 'jupyterlab-dantzig-wolfe:model-view',
  description: 'Opens LP and MPS files in a view that solves them in the browser.',
  autoStart: true,
  requires: [IEditorServices],
  optional: [ILayoutRestorer],
  activate(app: JupyterFrontEnd, editors: IEditorServices, restorer: ILayoutRestorer | null) {
    const factory = new Factory(app, editors);
    const tracker = new WidgetTracker<DocumentWidget<ModelWidget>>({ namespace: 'dantzig-wolfe' });
    factory.widgetCreated.connect((_, widget) => {
      widget.context.pathChanged.connect(() => void tracker.save(widget));
      void tracker.add(widget);
    });
    app.docRegistry.addFileType({
      name: FILE_TYPE,
      displayName: 'Linear program',
      extensions: ['.lp', '.mps', '.lp.gz', '.mps.gz'],
      fileFormat: 'base64',
      icon
    });
    app.docRegistry.addWidgetFactory(factory);
    void restorer?.restore(tracker, {
      command: 'docmanager:open',
      args: ({ context }) => ({ path: context.path, factory: FACTORY }),
      name: ({ context }) => context.path
    });
  }
};
