// What a folder publishes: the files that its site.json lists, or with none all that are not hidden.
import { existsSync, readFileSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, isAbsolute, join, relative, sep } from 'node:path';
import { fail } from './project.mjs';

const isHidden = name => name.startsWith('.') || name === 'node_modules';

/** A link could lead anywhere, so none is followed. */
function filesIn(folder, within = '') {
  return readdirSync(join(folder, within), { withFileTypes: true })
    .filter(({ name }) => !isHidden(name))
    .flatMap(entry => {
      const path = within ? `${within}/${entry.name}` : entry.name;
      return entry.isDirectory() ? filesIn(folder, path) : entry.isFile() ? [path] : [];
    });
}

export function courseIn(folder) {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    fail(`There is no folder ${folder}.`);
  const manifest = join(folder, 'site.json');
  const refuse = cause => fail(`${manifest}: ${cause}`);
  let given = {};
  try {
    if (existsSync(manifest))
      given = JSON.parse(readFileSync(manifest, 'utf8').replace(/^\ufeff/, ''));
  } catch (error) {
    refuse(error.message);
  }
  if (given?.constructor !== Object) refuse('It must be an object.');
  if (!Array.isArray(given.links ?? [])) refuse('"links" must be a list.');
  const unknown = Object.keys(given).find(
    key => !['title', 'introduction', 'links', 'files'].includes(key)
  );
  if (unknown) refuse(`"${unknown}" is not one of title, introduction, links and files.`);
  if (existsSync(manifest) && !Array.isArray(given.files))
    refuse('"files" must list what is to be published.');

  const listed = given.files?.flatMap(name => {
    const path = join(folder, String(name));
    if (!existsSync(path)) refuse(`There is no file "${name}".`);
    const inside = relative(realpathSync(folder), realpathSync(path));
    if (inside.split(sep)[0] === '..' || isAbsolute(inside))
      refuse(`"${name}" is outside the folder.`);
    const own = relative(folder, path).replaceAll(sep, '/');
    return statSync(path).isDirectory() ? filesIn(folder, own) : [own];
  });
  const files = [...new Set(listed ?? filesIn(folder))].sort();
  if (files.length === 0) fail(`There is nothing to publish in ${folder}.`);
  const links =
    given.links ?? files.filter(file => file.endsWith('.ipynb')).map(file => ({ file }));
  for (const file of links.map(link => link?.file))
    if (!files.includes(file)) refuse(`The link to "${file}" leads to no published file.`);
  return { title: basename(folder), introduction: '', ...given, links, files };
}
