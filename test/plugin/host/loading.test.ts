import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { runWithPlugins } from '../../support/plugins.ts'
import { runInProcess } from '../../support/run-in-process.ts'
import { runIn, wrappedFolder } from '../../support/russet-run.ts'
import { tempDir, writeFiles } from '../../support/temp.ts'
import { journal } from '../../support/wrapped.ts'

const saying = (name, imports = '', word = "'up'") =>
  `import { definePlugin, z } from 'russet/plugin'
${imports}
export default definePlugin({ name: '${name}', setup(host) { host.log.info(${word}) } })`

test('loads files, folders and packages, and a reload reads their own files anew but not libraries', async () => {
  const words = (word) => ({
    'words/typed.ts': `export const word: string = '${word}'`,
    'words/modern.mjs': `export const word = '${word}'`,
    'words/old.cjs': `exports.word = '${word}'`,
    'words/data.json': JSON.stringify({ word }),
    'node_modules/packaged/word.js': `export default '${word}'`,
    'node_modules/library/index.js': `export default '${word}'`,
  })
  const { russet, dir } = await runWithPlugins(
    ['./a.ts', 'b.mjs', './c.cjs', './indexed', './declared', '.\\several', 'packaged'],
    {
      run: runIn,
      files: {
        ...words('one'),
        'a.ts': saying('a', "import { word } from './words/typed.js'", 'word'),
        'b.mjs': saying('b', "import { word } from './words/modern.mjs'", 'word'),
        'c.cjs': `const { textToPlain } = require('russet/protocol'), { word } = require('./words/old.cjs')
          module.exports = { name: 'c', setup: (host) => host.log.info(textToPlain({ text: word })) }`,
        'indexed/index.ts': saying('indexed', "import data from '../words/data.json'", 'data.word'),
        'declared/package.json': '{ "name": "declared", "exports": "./lib/main.js", "type": "module" }',
        'declared/lib/main.js': saying('declared', "import word from 'library'", 'word'),
        'several/d.ts': saying('d'),
        'several/e.js': saying('e'),
        'several/e.test.ts': 'throw new Error()',
        'node_modules/packaged/package.json': '{ "type": "module", "exports": { "import": "./main.js" } }',
        'node_modules/packaged/main.js': saying('packaged', "import word from './word.js'", 'word'),
        'node_modules/library/package.json': '{ "type": "module", "main": "index.js" }',
      },
    },
  )
  const said = () =>
    russet
      .output()
      .match(/\[\w+\] (one|two|up)/g)
      .join(' ')
  const all = (word) =>
    `[a] ${word} [b] ${word} [c] ${word} [indexed] ${word} [declared] one [d] up [e] up [packaged] ${word}`
  expect(said()).toBe(all('one'))
  writeFiles(dir, words('two'))
  russet.type('russet plugins reload')
  await russet.prints('The plugins are reloaded')
  expect(said()).toBe(`${all('one')} ${all('two')}`)
  expect(russet.output()).not.toMatch(/warn/i)
})

test('a plugin and its configuration load as Windows editors save them, and it has a data folder', async () => {
  const source = `import { writeFileSync } from 'node:fs'
    export default { name: 'notes', setup: (host) => writeFileSync(host.dataDir + '/note', 'Grüße' + host.config) }`
  const { dataDirOf } = await runWithPlugins([{ use: './my notes.ts', config: '!' }], {
    files: { 'my notes.ts': Buffer.from(`\uFEFF${source.replaceAll('\n', '\r\n')}`, 'utf16le') },
  })
  expect(readFileSync(join(dataDirOf('notes'), 'note'), 'utf8')).toBe('Grüße!')
})

test.for([
  ['./gone.ts', undefined, 2, /russet\.yml:1: there is no plugin at .*gone\.ts/],
  ['./empty', undefined, 2, /there is no plugin at .*empty/],
  ['maintenace', undefined, 2, /maintenace is neither a shipped plugin nor .*did you mean maintenance\?/],
  ['./p.ts', '\n\nconst a = = 1', 1, /Unexpected token.*p\.ts:3/],
  ['./p.ts', "import 'left-pad'", 1, /p\.ts: Cannot find module 'left-pad'/],
  ['./p.ts', 'export const name = 1', 1, /p\.ts: the plugin's name: expected a name/],
  ['./p.ts', 'export default () => {}', 1, /p\.ts: expected a plugin: export default/],
  ['./p.ts', saying('../up'), 1, /p\.ts: the plugin's name: expected a name/],
  ['./p.ts', `await 1\n${saying('p')}`, 1, /await at the top of a file/],
  ['./p.ts', saying('p', '', 'host.no.such'), 1, /the plugin p failed in setup: TypeError.*p\.ts:3\)/],
  [
    './p.ts',
    saying('p', '', "host.onClientbound('play', 'nope', () => {})"),
    1,
    /packet named nope.*p\.ts:3/,
  ],
])('%s with %j keeps the server from starting', async ([use, source, status, message]) => {
  const dir = wrappedFolder({ plugins: [use] }, { 'empty/readme.txt': '', 'p.ts': source ?? '' })
  const russet = runInProcess(dir)
  expect(await russet.exited).toBe(status)
  expect(russet.output()).toMatch(message)
  expect(journal(dir)).toEqual([])
})

test("reports every mistake in a plugin's configuration by file, line and key", async () => {
  const dir = tempDir({
    'p.ts': `import { z } from 'russet/plugin'
      const config = z.object({ greeting: z.string(), limits: z.object({ quota: z.int() }).prefault({ quota: 1 }) })
      export default { name: 'p', config, setup() {} }`,
    'russet.yml': `listen: 127.0.0.1:0
server: { address: 127.0.0.1:1 }
plugins:
  - use: ./p.ts
    config:
      greting: Hello
      limits:
        quota: many
`,
  })
  const russet = runIn(dir)
  expect(await russet.exited).toBe(2)
  expect(russet.output().match(/russet\.yml:.*/g)).toEqual([
    'russet.yml:6: the plugin p: config.greting: unknown key; did you mean greeting?',
    expect.stringMatching(/^russet.yml:5: the plugin p: config.greeting: .*expected string/),
    expect.stringMatching(/^russet.yml:8: the plugin p: config.limits.quota: .*expected number/),
  ])
})
