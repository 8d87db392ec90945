import { expect, test } from 'vitest'
import { checkPack, createPack } from '../../src/datapack/index.ts'
import { mcmeta } from '../support/datapacks.ts'

const FUNCTION = 'data/a/function/b.mcfunction'
const TAG = 'data/minecraft/tags/function/load.json'
const NEW = { min_format: 88, max_format: 94 }
const tag = (...values) => JSON.stringify({ values })

async function problemsWith(files, target) {
  const pack = createPack({ target: '1.21' })
  for (const [path, contents] of Object.entries({ [FUNCTION]: 'say hi', ...files })) {
    pack.setFile(path, contents, { overwrite: true })
  }
  return await checkPack(pack, { target })
}

test.each([
  ['data/a/functions/c.mcfunction', '', 'error wrong-folder'],
  ['data/a/tags/blocks/c.json', tag(), 'error wrong-folder'],
  ['data/a/function/My File.mcfunction', '', 'error bad-id'],
  ['data/A/function/c.mcfunction', '', 'error bad-id'],
  ['data/a/Recipe/c.json', '{}', 'error bad-id'],
  ['data/a/function/c.mcfunction.txt', '', 'warning ignored-file'],
  ['data/a/funktion/c.mcfunction', '', 'warning ignored-file'],
  ['data/function/c.mcfunction', '', 'warning ignored-file'],
  ['data/a/tags/load.json', tag(), 'warning ignored-file'],
  ['data/a/recipe/c.json', '{\r\n  "a": 1\r\n  "b": 2\r\n}', 'error bad-json', ':3:3'],
  ['data/a/recipe/c.json', '[1,]', 'error bad-json', ':1:4'],
  ['data/a/recipe/c.json', '', 'error bad-json', ':1:1'],
  ['data/a/recipe/c.json', '['.repeat(100_000), 'error bad-json'],
  ['data/a/recipe/c.json', '// why\n{}', 'warning bad-json', ':1:1'],
  ['data/a/recipe/c.json', Buffer.from('\uFEFF{}', 'utf16le'), 'error bad-encoding'],
  ['data/a/structure/c.nbt', 'text', 'error bad-nbt'],
  ['data/a/structure/c.nbt', Buffer.from('0a000000', 'hex'), 'error bad-nbt'],
  [FUNCTION, '\uFEFFsay hi', 'error bad-encoding', ':1'],
  [FUNCTION, Buffer.from('say é!', 'latin1'), 'warning bad-encoding'],
  [FUNCTION, 'say hi\r\n  /say ho', 'error bad-command', ':2'],
  [TAG, '{"value":[]}', 'error bad-tag'],
  [TAG, tag('a:B'), 'error bad-id'],
  [TAG, tag('a:b', 'a:c'), 'error missing-function'],
  [TAG, tag('other:c'), 'warning missing-function'],
  [TAG, tag({ id: '#a:b' }), 'warning missing-function'],
  ['notes/aux.txt', '', 'warning unportable-name'],
  ['what?.txt', '', 'warning unportable-name'],
])('%s is found out (%#)', async (path, contents, finding, position = '') => {
  const [severity, code] = finding.split(' ')
  expect(await problemsWith({ [path]: contents })).toMatchObject([{ severity, code, place: path + position }])
})

test('what the game accepts raises nothing', async () => {
  const files = {
    [FUNCTION]: 'scoreboard players operation a b \\\r\n  /= c d\r\n',
    [TAG]: `\uFEFF${tag('a:b', '#load', { id: 'a:c', required: false })}`,
    'data/a/functions/b.mcfunction': 'say for older versions',
    'data/a/function/README.md': '',
    'data/a/function/._b.mcfunction': '\0',
    'data/mod/machines/press.json': '{}',
  }
  expect(await problemsWith(files)).toEqual([])
})

test('names that differ only in case are reported', async () => {
  expect(await problemsWith({ 'README.md': '', 'readme.md': '' })).toMatchObject([
    { code: 'unportable-name' },
  ])
})

test('a target shows what an update would break', async () => {
  const codesFor = async (target) =>
    (await problemsWith({ 'data/a/x/c.json': '{} //' }, target)).map((p) => `${p.severity} ${p.code}`)
  expect(await codesFor('1.20.4')).toEqual([
    'warning other-version',
    'error wrong-folder',
    'warning bad-json',
  ])
  expect(await codesFor('1.21.6')).toEqual(['warning other-version', 'error bad-json'])
  expect(await codesFor('1.20.4..1.21')).toEqual(['warning wrong-folder', 'warning bad-json'])
})

test.each([
  ['[]', 'an object named "pack"'],
  [mcmeta({}), 'it needs "pack_format"'],
  [mcmeta({ pack_format: '48' }), 'must be a whole number'],
  [mcmeta({ pack_format: 48, description: undefined }), 'a "description"'],
  [mcmeta({ pack_format: 88 }), 'needs "min_format" and "max_format"'],
  [mcmeta({ min_format: 88 }), '"max_format" must be'],
  [mcmeta({ min_format: 94.1, max_format: 94.1 }), '[major, minor]'],
  [mcmeta({ min_format: 94, max_format: 88 }), 'is greater than'],
  [mcmeta({ pack_format: 48, supported_formats: [57, 61] }), 'not among the supported'],
  [mcmeta({ ...NEW, supported_formats: [88, 94] }), 'may not have "supported_formats"'],
  [mcmeta({ ...NEW, min_format: 48, pack_format: 48 }), 'needs "supported_formats" too'],
  [mcmeta({ ...NEW, min_format: 48, supported_formats: [48, 81] }), '"pack_format" before 1.21.9'],
  [mcmeta({ ...NEW, min_format: 48, pack_format: 48, supported_formats: [48, 57] }), 'differs from'],
  [
    mcmeta(NEW, {
      overlays: {
        entries: [
          { directory: 'old', formats: [48, 81] },
          { directory: 'new', ...NEW, formats: [82, 94] },
        ],
      },
    }),
    'of overlay new differs from',
  ],
  [mcmeta(NEW, { overlays: { entries: [{ directory: '..', ...NEW }] } }), 'needs a "directory"'],
  [
    mcmeta(NEW, { overlays: { entries: [{ directory: 'o', ...NEW, formats: 88 }] } }),
    'may not have "formats"',
  ],
])('pack.mcmeta %s is refused', async (meta, words) => {
  expect(await problemsWith({ 'pack.mcmeta': meta })).toEqual([
    { severity: 'error', code: 'bad-mcmeta', place: 'pack.mcmeta', message: expect.stringContaining(words) },
  ])
})

test('a range that reaches back before 1.20 is refused from 1.21.9 on', async () => {
  const files = { 'pack.mcmeta': mcmeta({ pack_format: 10, supported_formats: [10, 81] }) }
  const refusal = expect.objectContaining({
    severity: 'error',
    message: expect.stringContaining('at least 15'),
  })
  expect(await problemsWith(files, '1.21.9')).toContainEqual(refusal)
  expect(await problemsWith(files, '1.21.8')).toEqual([])
})
