import { mkdirSync, readdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import manifest from '../../../package.json' with { type: 'json' }
import { Modules } from '../../../src/app/plugins/modules.ts'
import { tempDir, writeFiles } from '../../support/temp.ts'

/** The default exports of files that are loaded together. */
function load(dir, names, cacheDir = false) {
  const modules = new Modules(dir, cacheDir)
  const files = names.map((name) => join(dir, name))
  modules.expect(files)
  return files.map((file) => modules.load(file))
}

test("every library is the running Russet's, with nothing installed", async () => {
  const names = Object.keys(manifest.exports).flatMap((path) => /^\.\/(\w+)$/.exec(path)?.[1] ?? [])
  expect(names).toContain('nbt')
  const dir = tempDir({ 'p.cjs': 'module.exports = (name) => require("russet/" + name)' })
  const [required] = load(dir, ['p.cjs'])
  for (const name of names) expect(required(name)).toBe(await import(`../../../src/${name}/index.ts`))
})

test('an imported variable follows its changes', () => {
  const dir = tempDir({
    'door.ts': 'export let isShut = false\nexport const shut = () => { isShut = true }',
    'p.ts': "import { isShut, shut } from './door.ts'\nexport default [isShut, shut(), isShut]",
  })
  expect(load(dir, ['p.ts'])).toEqual([[false, undefined, true]])
})

test('default and named exports of every kind of module are found, by import and by import()', async () => {
  const names = ['modern', 'old', './own.ts', './own.cjs']
  const dir = tempDir({
    'node_modules/modern/package.json': '{ "type": "module", "main": "index.js" }',
    'node_modules/modern/index.js': "export default { is: 'default' }\nexport const named = 'named'",
    'node_modules/old/index.js': "exports.is = 'default'\nexports.named = 'named'",
    'own.ts': "export default { is: 'default' }\nexport const named = 'named'",
    'own.cjs': "exports.is = 'default'\nexports.named = 'named'",
    'p.ts': `${names.map((name, at) => `import d${at}, { named as n${at} } from '${name}'`).join('\n')}
      export default {
        early: [${names.map((_, at) => `{ default: d${at}, named: n${at} }`)}],
        late: () => Promise.all(${JSON.stringify(names)}.map((name) => import(name))),
      }`,
  })
  const [{ early, late }] = load(dir, ['p.ts'])
  const found = [...early, ...(await late())].map((module) => `${module.default.is} ${module.named}`)
  expect(found).toEqual(Array(8).fill('default named'))
})

test('plugins that are loaded together share a CommonJS file, also if it is one of them', () => {
  const dir = tempDir({
    'shared.cjs': 'module.exports = {}',
    'a.ts': "export { default } from './shared.cjs'",
    'b.cjs': "module.exports = require('./shared.cjs')",
  })
  const loadAll = () => load(dir, ['a.ts', 'b.cjs', 'shared.cjs'])
  expect(new Set([...loadAll(), ...loadAll()]).size).toBe(2)
})

test('a JSON file that a plugin asks for after its loading is read anew at a reload', () => {
  const dir = tempDir({
    'words.json': '["one"]',
    'p.cjs': "module.exports = () => require('./words.json')[0]",
  })
  expect(load(dir, ['p.cjs'])[0]()).toBe('one')
  writeFiles(dir, { 'words.json': '["two"]' })
  expect(load(dir, ['p.cjs'])[0]()).toBe('two')
})

test('a plugin loads although its file in the cache cannot be used', () => {
  const dir = tempDir({ 'p.ts': "export default 'up' as string" })
  const cache = join(dir, 'cache')
  load(dir, ['p.ts'], cache)
  const compiled = join(cache, readdirSync(cache)[0])
  rmSync(compiled)
  mkdirSync(compiled)
  expect(load(dir, ['p.ts'], cache)).toEqual(['up'])
})
