// Bundles the dashboard into dist/dashboard, with the licences of the libraries that end up in it.
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { build } from 'esbuild'

const SOURCE = 'src/admin/dashboard'
const OUT = 'dist/dashboard'

const { metafile } = await build({
  entryPoints: [`${SOURCE}/main.tsx`],
  outdir: OUT,
  bundle: true,
  splitting: true,
  // Leaflet's styles name the icons of controls that the map does not use.
  loader: { '.png': 'empty' },
  minify: true,
  format: 'esm',
  target: ['chrome123', 'firefox121', 'safari17.5'],
  banner: { js: '/*! The licences of the libraries in this file are in licenses.txt */' },
  metafile: true,
  logLevel: 'warning',
})
cpSync(`${SOURCE}/public`, OUT, { recursive: true })

const packages = Object.keys(metafile.inputs).flatMap(
  (path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? [],
)
writeFileSync(`${OUT}/licenses.txt`, [...new Set(packages)].sort().map(noticeOf).join('\n\n'))

function noticeOf(folder) {
  const { name, version } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))
  const file = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file))
  if (!file) throw new Error(`${name} is bundled into the dashboard, but has no licence file to ship`)
  return `${name} ${version}\n\n${readFileSync(join(folder, file), 'utf8')}`
}
