import { randomBytes } from 'node:crypto'
import {
  chmodSync,
  chownSync,
  closeSync,
  lstatSync,
  openSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
} from 'node:fs'
import { join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import { Command } from 'commander'
import { tryLock } from 'fs-native-extensions'
import { expect, test, vi } from 'vitest'
import { addNbtCommands } from '../../src/cli/nbt/index.ts'
import { russetHere } from '../support/in-process.ts'
import { bytesOf, nbtBytes, plainNbt } from '../support/nbt.ts'
import { fileHashes, inflated, regionFiles, storedChunks } from '../support/regions.ts'
import { tempDir } from '../support/temp.ts'
import { chunk, dat, entityChunk, makeWorld } from '../support/worlds.ts'

const bedrock = (short) => bytesOf(`0a000000 0a000000 0a 0000 02 0100 61 ${short} 00`)

/** Runs a command in this process, and returns all that it printed. */
async function nbt(...args) {
  let printed = ''
  const write = (text) => {
    printed += text
    return true
  }
  const spies = [process.stdout, process.stderr].map((stream) =>
    vi.spyOn(stream, 'write').mockImplementation(write),
  )
  spies.push(vi.spyOn(process.stdout, 'on').mockReturnThis())
  const program = new Command().exitOverride()
  addNbtCommands(program)
  try {
    await program.parseAsync(['nbt', ...args], { from: 'user' })
    return printed
  } finally {
    for (const spy of spies) spy.mockRestore()
  }
}

function filesIn(files) {
  const dir = tempDir(files)
  return (name = '') => join(dir, name)
}

test('print and get show SNBT or JSON, with no control characters', async () => {
  const file = filesIn({ 'a.dat': dat({ list: [{ id: '\x1b[2J' }, { id: 'b' }] }) })('a.dat')
  expect(await nbt('print', file, '--depth', '1')).toBe('{\n  list: [...]\n}\n')
  expect(await nbt('get', file, 'list[].id')).toBe('"\\u001b[2J"\n"b"\n')
  expect(await nbt('get', file, 'list[1]', '--json', '--compact')).toBe('{"id":"b"}\n')
  await expect(nbt('get', file, 'lost')).rejects.toMatchObject({ code: 'no-such-tag' })
  await expect(nbt('get', file, 'list[')).rejects.toMatchObject({ name: 'UsageError' })
})

test('text is read as people save it, and never with guessed letters', async () => {
  const at = filesIn({
    'a.SNBT': Buffer.from('\ufeff{\r\n  a: "é"\r\n}\r\n', 'utf16le'),
    'a.json': '\ufeff{"a":\r\n"é"}',
    'latin.snbt': Buffer.from('{a:"é"}', 'latin1'),
    'bad.snbt': '{\r\na:}',
  })
  for (const name of ['a.SNBT', 'a.json']) expect(await nbt('get', at(name), 'a')).toBe('"é"\n')
  await expect(nbt('print', at('latin.snbt'))).rejects.toThrow('save it as UTF-8')
  await expect(nbt('print', at('bad.snbt'))).rejects.toThrow('bad.snbt: line 2, column 3')
})

test("set keeps a file's format, owner and mode, and a link to it", async () => {
  const at = filesIn({ 'level.dat': bedrock('0100') })
  chmodSync(at('level.dat'), 0o640)
  if (process.getuid?.() === 0) chownSync(at('level.dat'), 1234, 5678)
  const { uid, gid, mode } = statSync(at('level.dat'))
  symlinkSync(at('level.dat'), at('link'))
  expect(await nbt('set', at('link'), 'a', '-2')).toBe('Set 1 tag at a:\n  1s -> -2s\n')
  expect(readFileSync(at('level.dat'))).toEqual(bedrock('feff'))
  expect(statSync(at('level.dat'))).toMatchObject({ uid, gid, mode })
  expect(lstatSync(at('link')).isSymbolicLink()).toBe(true)
  expect(readdirSync(at()).sort()).toEqual(['level.dat', 'link'])
})

test('set keeps types unless told otherwise', async () => {
  const file = filesIn({ 'a.snbt': '{name:"x",seed:1L,flag:0b}' })('a.snbt')
  await nbt('set', file, 'name', '1.20')
  await nbt('set', file, 'seed', '9007199254740993')
  await nbt('set', file, 'flag', 'true', '--dry-run')
  await expect(nbt('set', file, 'flag', '300')).rejects.toThrow('flag: 300 does not fit the type byte')
  expect(readFileSync(file, 'utf8')).toBe('{name:"1.20",seed:9007199254740993L,flag:0b}\n')
  expect(await nbt('set', file, 'flag', '300', '--retype')).toContain('0b -> 300\n')
})

test('a repeated key is dropped only with --normalize', async () => {
  const at = filesIn({ 'a.nbt': bytesOf('0a 0000 01 0001 61 01 01 0001 61 02 00') })
  await expect(nbt('set', at('a.nbt'), 'a', '3')).rejects.toMatchObject({ code: 'lossy' })
  await expect(nbt('convert', at('a.nbt'), at('a.json'))).rejects.toMatchObject({ code: 'lossy' })
  await nbt('set', at('a.nbt'), 'a', '3', '--normalize')
  expect(readFileSync(at('a.nbt'))).toEqual(bytesOf('0a 0000 01 0001 61 03 00'))
})

test('a world in use can be read but not changed', async () => {
  const world = makeWorld([chunk(0, 0)], { 'session.lock': '', 'data/a.dat': dat({ a: 1 }) })
  const before = fileHashes(world)
  const lock = openSync(join(world, 'session.lock'), 'r+')
  expect(tryLock(lock)).toBe(true)
  for (const args of [
    ['set', join(world, 'data/a.dat'), 'a', '2'],
    ['set', world, '--chunk', '0,0', 'xPos', '2'],
    ['convert', join(world, 'level.dat'), join(world, 'data/b.dat')],
  ]) {
    await expect(nbt(...args)).rejects.toMatchObject({ code: 'world-locked' })
  }
  expect(await nbt('get', world, '--chunk', '0,0', 'xPos')).toBe('0\n')
  closeSync(lock)
  expect(fileHashes(world)).toEqual(before)
})

test('a chunk is changed by its coordinates, and undo reverts that', async () => {
  const world = makeWorld([chunk(0, 0)], {
    ...regionFiles('DIM-1/region', [chunk(-1, 40, 5), chunk(-2, 40)]),
    ...regionFiles('DIM-1/entities', [entityChunk(-1, 40)]),
  })
  const before = fileHashes(world)
  const stored = (store) => storedChunks(join(world, 'DIM-1', store)).get('-1,40')
  const where = ['--chunk', '-1,40', '--dimension', 'the_nether']
  await nbt('set', world, ...where, '--store', 'entities', 'Entities[0].id', 'minecraft:pig')
  expect(plainNbt(inflated(stored('entities'))).Entities).toEqual([{ id: 'minecraft:pig' }])

  // Too large for a region file.
  const file = join(world, 'DIM-1/region/r.-1.1.mca')
  await nbt('set', file, '--chunk', '-1,40', 'noise', `[I;${new Int32Array(randomBytes(1_100_000).buffer)}]`)
  expect(stored('region').type).toBe(130)
  expect(await nbt('get', file, '--chunk', '-1,40', 'InhabitedTime')).toBe('5L\n')

  await expect(nbt('set', world, ...where, 'xPos', 'left')).rejects.toThrow('expected the type int')
  await expect(nbt('set', world, '--chunk', '9,9', 'xPos', '1')).rejects.toThrow('no such chunk')
  await expect(nbt('print', file, '--chunk', '0,0')).rejects.toThrow('chunk 0,0 is in r.0.0.mca')
  for (const _ of [1, 2]) expect(await russetHere(['undo', world])).toMatchObject({ status: 0 })
  expect(fileHashes(world)).toEqual(before)
})

test('a chunk from before 1.15 may not outgrow its region file', async () => {
  const world = makeWorld([chunk(0, 0, 0, { DataVersion: 1976 })])
  const before = fileHashes(join(world, 'region'))
  const noise = `[I;${new Int32Array(randomBytes(1_100_000).buffer)}]`
  await expect(nbt('set', world, '--chunk', '0,0', 'noise', noise)).rejects.toThrow(
    'chunk 0,0: it would be over 1 MiB compressed',
  )
  expect(fileHashes(join(world, 'region'))).toEqual(before)
})

test('convert goes to text and back, and says what text does not hold', async () => {
  const at = filesIn({ 'level.dat': bedrock('0100'), 'edited.snbt': '{a:2s}', 'plain.json': '{"a":1}' })
  await nbt('convert', at('level.dat'), at('a.json'))
  await nbt('convert', at('a.json'), at('copy.dat'))
  expect(readFileSync(at('copy.dat'))).toEqual(bedrock('0100'))
  expect(await nbt('convert', at('level.dat'), at('a.snbt'))).toContain("Bedrock's header (version 10)")
  await nbt('convert', at('edited.snbt'), at('level.dat'), '--overwrite')
  expect(readFileSync(at('level.dat'))).toEqual(bedrock('0200'))
  await nbt('convert', at('edited.snbt'), at('new.dat'), '--bedrock-header', '10')
  expect(readFileSync(at('new.dat'))).toEqual(bedrock('0200'))
  expect(await nbt('convert', at('plain.json'), at('plain.nbt'))).toContain('guessed')
  expect(gunzipSync(readFileSync(at('plain.nbt')))).toEqual(nbtBytes({ a: 1 }))
  await nbt('convert', at('level.dat'), at('values.json'), '--plain', '--compact')
  expect(readFileSync(at('values.json'), 'utf8')).toBe('{"a":2}\n')
  await nbt('convert', at('values.json'), at('copy.dat'), '--overwrite')
  expect(readFileSync(at('copy.dat'))).toEqual(bedrock('0200'))
})

test('convert overwrites nothing unasked, and never its input or a region', async () => {
  const at = filesIn({ 'a.dat': dat({ a: 1 }), 'b.snbt': '{}' })
  symlinkSync(at('a.dat'), at('link.snbt'))
  const before = fileHashes(at())
  await expect(nbt('convert', at('a.dat'), at('b.snbt'))).rejects.toMatchObject({ code: 'already-exists' })
  await expect(nbt('convert', at('a.dat'), at('link.snbt'), '--overwrite')).rejects.toMatchObject({
    code: 'same-file',
  })
  await expect(nbt('convert', at('a.dat'), at('r.0.0.mca'), '--overwrite')).rejects.toMatchObject({
    code: 'bad-output',
  })
  expect(fileHashes(at())).toEqual(before)
})

test('a chunk of a .mcr file is read, and not changed', async () => {
  const [bytes] = Object.values(regionFiles('.', [chunk(-1, 40, 5)]))
  const file = join(tempDir({ 'r.-1.1.mcr': bytes }), 'r.-1.1.mcr')
  expect(await nbt('get', file, '--chunk', '-1,40', 'InhabitedTime')).toBe('5L\n')
  await expect(nbt('print', file, '--chunk', '-2,40')).rejects.toThrow('no such chunk')
  await expect(nbt('set', file, '--chunk', '-1,40', 'xPos', '1')).rejects.toThrow('can only be read')
})
