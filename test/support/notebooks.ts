/** Each cell's printed text and widget data, less the clock's and the machine's part in them. */
export function outputsOf(json: string) {
  const notebook = JSON.parse(json, (key, value) =>
    key === 'seconds' || key === 'workers' ? undefined : value
  );
  return notebook.cells.map(({ outputs = [] }) => ({
    // tslab prints a cell's last value, and the browser's kernel gives it as a result.
    text: outputs
      .flatMap(({ text = [], output_type, data }) =>
        output_type === 'execute_result' ? [data['text/plain'], '\n'].flat() : text
      )
      .join('')
      .replaceAll('\r\n', '\n'),
    errors: outputs.filter(({ name, output_type }) => name === 'stderr' || output_type === 'error'),
    widgets: outputs.flatMap(({ data = {} }) =>
      Object.entries(data).filter(([type]) => type.endsWith('json'))
    )
  }));
}
