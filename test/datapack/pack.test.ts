import { gunzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { checkPack, createPack, loadPack } from '../../src/datapack/index.ts'
import { mcmeta, withCode } from '../support/datapacks.ts'
import { tempDir } from '../support/temp.ts'

test.each([
  ['1.13', { pack_format: 4 }, ['functions']],
  ['1.16.1', { pack_format: 5 }, ['functions']],
  ['1.16.2', { pack_format: 6 }, ['functions']],
  ['1.20.6', { pack_format: 41 }, ['functions']],
  ['1.21', { pack_format: 48 }, ['function']],
  ['1.21.8', { pack_format: 81 }, ['function']],
  ['1.21.9', { min_format: [88, 0], max_format: [88, 0] }, ['function']],
  ['26.3', { min_format: [121, 0], max_format: [121, 0] }, ['function']],
  ['format:130.2', { min_format: [130, 2], max_format: [130, 2] }, ['function']],
  ['1.20..1.20.4', { pack_format: 15, supported_formats: [15, 26] }, ['functions']],
  [
    '1.20.2..26.1',
    { pack_format: 18, supported_formats: [18, 101], min_format: [18, 0], max_format: [101, 1] },
    ['function', 'functions'],
  ],
])('a pack made or retargeted for %s has its fields and folders', async (target, fields, folders) => {
  for (const first of [target, '1.14', '1.20.2..26.3', '26.2']) {
    const pack = createPack({ target: first })
    pack.set('function', 'a:b/c', 'say hi')
    if (first !== target) pack.retarget(target)
    expect(JSON.parse(pack.getFile('pack.mcmeta'))).toEqual({ pack: { description: '', ...fields } })
    expect(pack.paths()).toEqual([...folders.map((name) => `data/a/${name}/b/c.mcfunction`), 'pack.mcmeta'])
    expect(pack.list()).toEqual([{ kind: 'function', id: 'a:b/c', path: pack.paths()[0] }])
    expect(await checkPack(pack)).toEqual([])
    expect([pack.delete('function', 'a:b/c'), pack.paths()]).toEqual([true, ['pack.mcmeta']])
  }
})

test.each(['1.12.2', '1.21.12', '48', '', '1.21..1.20', '1.19..1.21'])('"%s" is no target', (target) => {
  expect(() => createPack({ target })).toThrow(withCode('bad-version'))
})

test('only the folders that the game renamed are plural before 1.21', () => {
  const pack = createPack({ target: '1.20.4' })
  const folders = {
    advancement: 'advancements',
    damage_type: 'damage_type',
    loot_table: 'loot_tables',
    'tags/damage_type': 'tags/damage_type',
    'tags/entity_type': 'tags/entity_types',
    'tags/worldgen/structure': 'tags/worldgen/structure',
    'worldgen/noise_settings': 'worldgen/noise_settings',
  }
  for (const kind of Object.keys(folders)) pack.set(kind, 'a:b', { values: [] })
  expect(pack.list()).toEqual(
    Object.entries(folders).map(([kind, folder]) => ({ kind, id: 'a:b', path: `data/a/${folder}/b.json` })),
  )
  expect(() => pack.get('loot_tables', 'a:b')).toThrow('such as loot_table')
})

test('a structure is gzipped NBT, and a seed keeps its digits', () => {
  const pack = createPack()
  const tag = { type: 'compound', value: new Map([['v', { type: 'int', value: 7 }]]) }
  pack.set('structure', 'a:hut', tag)
  expect(gunzipSync(pack.getFile('data/a/structure/hut.nbt')).toString('hex')).toBe(
    '0a0000030001760000000700',
  )
  expect(pack.get('structure', 'a:hut')).toEqual(tag)

  pack.setFile('data/a/dimension/d.json', '{"seed":-9007199254740993,"__proto__":1.5}')
  pack.set('dimension', 'a:e', pack.get('dimension', 'a:d'))
  expect(`${pack.getFile('data/a/dimension/e.json')}`).toBe(
    '{\n  "seed": -9007199254740993,\n  "__proto__": 1.5\n}\n',
  )
})

test('nothing is overwritten unasked, and no name leaves the pack', () => {
  const pack = createPack()
  pack.set('function', 'a:b', 'one')
  expect(() => pack.set('function', 'a:b', 'two')).toThrow(withCode('already-exists'))
  expect(() => pack.setFile('pack.mcmeta', '')).toThrow(withCode('already-exists'))
  for (const id of ['..:b', 'a:../b', 'a:/b', 'a:b/', 'A:b', 'a:b:c', 'a:b\\c', 'a:b\n', '']) {
    expect(() => pack.set('function', id, ''), id).toThrow(withCode('bad-id'))
  }
  for (const kind of ['..', 'tags', 'tags/../x'])
    expect(() => pack.set(kind, 'a:b', {})).toThrow(withCode('bad-kind'))
  for (const path of ['../x', '/x', 'C:/x', 'a\\..\\x', 'a//b', '.git/config']) {
    expect(() => pack.setFile(path, ''), path).toThrow(withCode('unsafe-path'))
  }
  expect(() => pack.addOverlay('..', '26.3')).toThrow(withCode('bad-id'))
  expect(() => pack.set('recipe', 'a:b', { count: Number.NaN })).toThrow(withCode('bad-value'))
  expect(() => pack.set('tags/item', 'a:b', ['stone'])).toThrow(withCode('bad-tag'))
  expect([pack.paths().length, pack.get('function', 'a:b')]).toEqual([2, 'one'])
})

test('adding to a tag keeps what it has, and adds nothing twice', () => {
  const pack = createPack()
  const text = '{"replace":true,"values":["stone",{"id":"#a:b","required":false}]}'
  pack.setFile('data/a/tags/block/t.json', text)
  pack.addToTag('tags/block', 'a:t', 'minecraft:stone', '#a:b')
  expect(`${pack.getFile('data/a/tags/block/t.json')}`).toBe(text)
  pack.addToTag('tags/block', 'a:t', 'a:b', 'a:b')
  expect(pack.get('tags/block', 'a:t')).toEqual({
    replace: true,
    values: [...JSON.parse(text).values, 'a:b'],
  })
})

test('overlays get the folders and fields of their own versions', async () => {
  const pack = createPack({ target: '26.1..26.3' })
  pack.addOverlay('new', '26.3').set('function', 'a:b', 'new')
  const modern = { directory: 'new', min_format: [121, 0], max_format: [121, 0] }
  expect(pack.meta.overlays).toEqual({ entries: [modern] })

  pack.retarget('1.20.2..26.3')
  pack.addOverlay('old', '1.20.2..1.21').set('function', 'a:b', 'old')
  expect(pack.meta.overlays.entries).toEqual([
    { ...modern, formats: [121, 121] },
    { directory: 'old', formats: [18, 48], min_format: [18, 0], max_format: [48, 0] },
  ])
  expect(await checkPack(pack)).toEqual([])

  pack.retarget('1.20.4')
  expect(pack.overlays.map((overlay) => overlay.list().map(({ path }) => path))).toEqual([
    ['new/data/a/function/b.mcfunction'],
    ['old/data/a/functions/b.mcfunction'],
  ])
  expect([pack.has('function', 'a:b'), pack.paths().length]).toEqual([false, 3])
})

test('retargeting loses neither of two files that differ', async () => {
  const files = { 'data/a/functions/b.mcfunction': 'old', 'data/a/function/b.mcfunction': 'new' }
  const stale = await loadPack(tempDir({ ...files, 'pack.mcmeta': mcmeta({ pack_format: 26 }) }))
  expect(() => stale.retarget('1.21')).toThrow(withCode('already-exists'))
  expect(stale.get('function', 'a:b')).toBe('old')

  const meta = mcmeta({ pack_format: 26, supported_formats: [26, 48] }, { filter: { block: [] } })
  const both = await loadPack(tempDir({ ...files, 'pack.mcmeta': meta }))
  both.retarget('1.21')
  expect([both.get('function', 'a:b'), both.paths().length, both.meta.filter]).toEqual([
    'new',
    3,
    { block: [] },
  ])
})

test.each(['utf8', 'utf16le'])(
  '%s with a byte-order mark and CRLF reads like clean text',
  async (encoding) => {
    const saved = (text) => Buffer.from(`\uFEFF${text}\r\n`, encoding)
    const meta = saved(mcmeta({ pack_format: 48 }))
    const pack = await loadPack(
      tempDir({ 'pack.mcmeta': meta, 'data/a/function/b.mcfunction': saved('say é') }),
    )
    expect(pack.get('function', 'a:b')).toBe('say é\n')
    pack.retarget('1.21.1')
    expect(pack.getFile('pack.mcmeta')).toEqual(meta)
  },
)

test('a pack.mcmeta in an unknown code page is not rewritten', () => {
  const pack = createPack({ target: '1.20.4' })
  pack.set('function', 'a:b', '')
  pack.setFile('pack.mcmeta', Buffer.from(mcmeta({ pack_format: 26, description: 'é' }), 'latin1'), {
    overwrite: true,
  })
  expect(() => pack.retarget('26.3')).toThrow(withCode('bad-encoding'))
  expect(pack.paths()).toEqual(['data/a/functions/b.mcfunction', 'pack.mcmeta'])
})
