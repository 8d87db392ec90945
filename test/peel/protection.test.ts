import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { peelHere as peel } from '../support/in-process.ts'
import { regionFiles } from '../support/regions.ts'
import { chunk, chunksAt, dat, makeWorld } from '../support/worlds.ts'

const exact = { exact: true }
const packed = (x, z) => (BigInt(z) << 32n) | BigInt.asUintN(32, BigInt(x))

describe('force-loads', () => {
  const at = packed(-5, 2)
  const ticket = (type) => ({ data: { tickets: [{ type, chunk_pos: Int32Array.of(-5, 2), level: 31 }] } })
  const neo = (owners, tickets) => ({
    data: { neo_ticket_data: [{ controller: 'a:b', [owners]: [{ tickets }] }] },
  })

  test.each([
    ['up to 1.21.4', 'data/chunks.dat', { data: { Forced: BigInt64Array.of(at) } }],
    ['from 1.21.5', 'data/chunks.dat', ticket('minecraft:forced')],
    ['from 26.1', 'data/minecraft/chunk_tickets.dat', ticket('minecraft:forced')],
    ["a mod's ticket type", 'data/chunks.dat', ticket('loader:anchor')],
    ['Forge', 'data/chunks.dat', { data: { ForgeForced: [{ Mod: 'a', ModForced: [{ Chunk: at }] }] } }],
    [
      'NeoForge 1.21',
      'data/chunks.dat',
      { data: { ModForced: [{ Controller: 'a:b', ModForced: [{ Chunk: at }] }] } },
    ],
    ['NeoForge blocks', 'data/chunks.dat', neo('block_chunks', { normal: BigInt64Array.of(at) })],
    ['NeoForge entities', 'data/chunks.dat', neo('entity_chunks', { natural_spawning: [at] })],
    [
      'Forge 1.12',
      'forcedchunks.dat',
      { TicketList: [{ Owner: 'a', Tickets: [{ chunkX: -5, chunkZ: 2 }] }] },
    ],
  ])('%s', async (_, path, root) => {
    const world = makeWorld([chunk(-5, 2), chunk(2, -5), chunk(5, 2)], { [path]: dat(root) })
    expect((await peel(world, exact)).dimensions[0].kept).toEqual({ forced: 1 })
    expect(chunksAt(world)).toEqual(['-5,2'])
  })

  test('a portal ticket is no force-load', async () => {
    const world = makeWorld([chunk(-5, 2)], { 'data/chunks.dat': dat(ticket('minecraft:portal')) })
    expect((await peel(world, exact)).chunksRemoved).toBe(1)
  })

  test('old Forge tickets that name no chunk earn a warning', async () => {
    const tickets = dat({ TicketList: [{ Owner: 'railcraft', Tickets: [{ ModData: {} }] }] })
    const report = await peel(makeWorld([chunk(0, 0, 7)], { 'forcedchunks.dat': tickets }), exact)
    expect(report.dimensions[0].warnings).toEqual([expect.stringContaining('"railcraft"')])
  })

  test.each([
    ['empty', ''],
    ['cut short', dat({ data: {} }).subarray(0, 15)],
    ['without data', dat({})],
    ['with ints for longs', dat({ data: { Forced: Int32Array.of(1) } })],
    ['without a position', dat({ data: { tickets: [{ type: 'minecraft:forced' }] } })],
  ])('a ticket file that is %s stops its dimension only', async (_, bytes) => {
    const world = makeWorld([chunk(0, 0)], {
      'data/chunks.dat': bytes,
      ...regionFiles('DIM-1/region', [chunk(0, 0)]),
    })
    const report = await peel(world, exact)
    expect(report.failed).toBe(true)
    expect(report.dimensions.map(({ status, chunksRemoved }) => [status, chunksRemoved])).toEqual([
      ['failed', 0],
      ['peeled', 1],
    ])
    expect(report.dimensions[0].errors[0].message).toContain('chunks.dat: cannot be read')
    expect(chunksAt(world)).toEqual(['0,0'])
  })
})

describe('chunks.protected', () => {
  const land = [-40, -1, 0, 1, 40].flatMap((x) => [-40, 0, 40].map((z) => chunk(x, z)))
  const keptBy = async (contents, name = 'chunks.protected') => {
    const world = makeWorld(land, { [name]: contents })
    expect((await peel(world, exact)).failed).toBe(false)
    return chunksAt(world).join(' ')
  }

  test.each([
    ['1,0', '1,0'],
    [' 1 ~ -1 , 0 # a farm', '-1,0 0,0 1,0'],
    ['*,40', '-40,40 -1,40 0,40 1,40 40,40'],
    ['*~-1,1~*', '-40,40 -1,40'],
    ['#\n\n40,-40\n# 1,0\n99999999999999999999,0\n', '40,-40'],
  ])('%j keeps %s', async (text, kept) => expect(await keptBy(text)).toBe(kept))

  const text = '# 基地\r\n-1～0，0\r\n'
  test.each([
    ['UTF-8 with a mark', Buffer.from(`\ufeff${text}`)],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['GBK', Buffer.from('2320bbf9b5d80d0a2d31a1ab30a3ac300d0a', 'hex')],
    ['Shift JIS', Buffer.from('23208aee926e0d0a2d318160308143300d0a', 'hex')],
    ['Windows-1252 with a dash from a word processor', Buffer.from('# caf\xe9\n\x961~0,\xa00', 'latin1')],
    ['full-width digits', '－１〜０、０　＃ x'],
  ])('saved as %s', async (_, bytes) => expect(await keptBy(bytes)).toBe('-1,0 0,0'))

  test('a link that leads nowhere stops the dimension', async () => {
    const world = makeWorld(land)
    symlinkSync(join(world, 'not-mounted'), join(world, 'chunks.protected'))
    expect((await peel(world, exact)).dimensions[0].errors[0].message).toContain(
      'chunks.protected: it is a link',
    )
    expect(chunksAt(world)).toHaveLength(land.length)
  })

  test('saved by Notepad with .txt added', async () => {
    expect(await keptBy('1,0', 'chunks.protected.txt')).toBe('1,0')
  })

  test.each([
    ['overworld', 'chunks.protected'],
    ['the_nether', 'DIM-1/chunks.protected'],
    ['the_end', '../world_the_end/DIM1/chunks.protected'],
  ])('still holds for %s where the upgrade to 26.1 left it', async (name, path) => {
    const names = ['overworld', 'the_nether', 'the_end']
    const regions = names.map((each) => regionFiles(`dimensions/minecraft/${each}/region`, [chunk(1, 0)]))
    const { dimensions } = await peel(makeWorld([], Object.assign({ [path]: '1,0' }, ...regions)), exact)
    const spared = dimensions.filter(({ chunksRemoved }) => chunksRemoved === 0)
    expect(spared).toMatchObject([{ dimension: `minecraft:${name}`, kept: { protected: 1 } }])
  })

  test.each(['1', '1,2,3', '1.5,2', '1~,2', 'x,z', '1 2,3'])(
    'the line %j stops the dimension',
    async (line) => {
      const world = makeWorld(land, { 'chunks.protected': `0,0\n${line}\n` })
      const report = await peel(world, exact)
      expect(report.dimensions[0].errors).toEqual([
        { code: 'bad-protected-line', message: expect.stringMatching(/chunks\.protected, line 2: expected/) },
      ])
      expect(report.dimensions[0].errors[0].message).toContain(JSON.stringify(line))
      expect(chunksAt(world)).toHaveLength(land.length)
    },
  )
})
