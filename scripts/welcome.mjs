// The page at the root of a site.
const escaped = text => String(text).replace(/[&<>"]/g, sign => `&#${sign.charCodeAt(0)};`);

const STYLE = `
  :root { color-scheme: light dark; --muted: light-dark(#555, #aaa); --line: light-dark(#d5d5d5, #444); --accent: light-dark(#0a6aa1, #56b4e9) }
  body { max-width: 58rem; margin: 12vh auto 2rem; padding: 0 1.25rem; font: 1.05rem/1.5 system-ui, sans-serif }
  h1 { margin: 0; font-size: 2.2rem; line-height: 1.2 }
  p { max-width: 42rem; color: var(--muted) }
  a { color: var(--accent) }
  nav { display: grid; grid-template-columns: repeat(auto-fit, minmax(15rem, 1fr)); gap: 1rem; margin: 2.5rem 0 }
  nav a { padding: 1.1rem 1.25rem; border: 1px solid var(--line); border-radius: 0.5rem; text-decoration: none }
  nav a:hover, nav a:focus-visible { border-color: var(--accent) }
  nav span { display: block; margin-top: 0.3rem; color: var(--muted); font-size: 0.95rem }
  footer { font-size: 0.9rem }`;

/** JupyterLite reads its settings from the root page too, so `settings` is that element of its own page. */
export function welcomePage({ title, introduction, links }, settings) {
  const cards = links.map(
    ({ file, title: name = file.replace(/\.ipynb$/, ''), text = '' }) =>
      `<a href="lab/index.html?path=${encodeURIComponent(file)}"><strong>${escaped(name)}</strong><span>${escaped(text)}</span></a>`
  );
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escaped(title)}</title>
<link rel="icon" href="lab/favicon.ico">
${settings}
<style>${STYLE}
</style>
</head>
<body>
<h1>${escaped(title)}</h1>
<p>${escaped(introduction)}</p>
<nav>
${cards.join('\n')}
</nav>
<footer>
<p>Your files and changes stay in this browser, and are saved as you work. <em>Restore the Original</em>, above a notebook, gives you a fresh start.</p>
<p><a href="lab/index.html">See all the files</a></p>
</footer>
</body>
</html>
`;
}
