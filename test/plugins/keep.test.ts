import { readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { createServerFolder, standInCommand } from '../../scripts/demo/server-folder.js'
import { joinBot } from '../support/bot.ts'
import { runWithPlugins } from '../support/plugins.ts'
import { runIn } from '../support/russet-run.ts'
import { terrainOf } from '../support/terrain.ts'
import { eventually } from '../support/wrapped.ts'
import { playground, startWebhook } from './rig.ts'

const CLAIMS = '.russet/plugins/keep/claims.json'
const claimsIn = (dir) => JSON.parse(readFileSync(join(dir, CLAIMS), 'utf8'))

test('chunks that a bot keeps survive a peel, their neighbours do not, and the webhook tells of it', async () => {
  const { url, posts } = await startWebhook()
  const { russet, port, dir } = await runWithPlugins(
    ['keep', { use: 'webhook', config: { url, format: 'json' } }],
    {
      run: runIn,
      // The bot's own stay is too short to save a chunk.
      config: { server: { command: standInCommand('1.16.5') }, peel: { minInhabited: '30m', margin: 0 } },
      prepare: (dir) => createServerFolder(dir, '1.16.5'),
    },
  )
  const before = terrainOf(join(dir, 'world'))
  const walker = await joinBot(port, '1.16.5')
  walker.bot.chat('/keep 3')
  await walker.hears('Keeping x -48 to 63, z -48 to 63 in minecraft:overworld. You keep 49 of 100 chunks.')

  russet.type('russet restart now')
  await eventually(() => expect(posts.length).toBeGreaterThanOrEqual(3))
  const after = terrainOf(join(dir, 'world'))
  const isClaimed = (key) => key.split(',').every((coordinate) => Math.abs(Number(coordinate)) <= 3)
  expect([...after.keys()].sort()).toEqual([...[...before.keys()].filter(isClaimed), '30,0'].sort())
  expect(posts.slice(0, 3).map(({ body }) => body)).toMatchObject([
    { version: 1, event: 'ready' },
    { event: 'restart', text: 'The server is restarting.' },
    { event: 'peel', failed: false, chunksRemoved: before.size - 50 },
  ])
})

test('a claim file that cannot be read calls the peel off, until it is mended', async () => {
  const claim = { uuid: 'x', name: 'Steve', dimension: 'minecraft:overworld', x: 24, z: 0, radius: 0 }
  const whole = JSON.stringify({ version: 1, claims: [claim] })
  const { russet, dir } = await runWithPlugins(['keep'], {
    config: { peel: { onStart: true, margin: 0 } },
    files: { [CLAIMS]: whole.slice(0, -5) },
    prepare: (dir) => createServerFolder(dir, '1.8.8'),
  })
  expect(russet.output()).toMatch(/No peel this time.*claims\.json cannot be read/)
  async function restartWith(contents) {
    writeFileSync(join(dir, CLAIMS), contents)
    russet.type('russet restart now')
    await russet.prints('The server is ready')
    return ['24,0', '25,0'].filter((key) => terrainOf(join(dir, 'world')).has(key))
  }
  for (const damaged of [
    '',
    whole.replace('"version":1', '"version":2'),
    whole.replace('minecraft:o', 'O'),
  ]) {
    expect(await restartWith(damaged)).toEqual(['24,0', '25,0'])
  }
  expect(await restartWith(Buffer.from(`\uFEFF${whole}\r\n`, 'utf16le'))).toEqual(['24,0'])
})

test('claims have a quota, can be listed, released and revoked, and outlive a reload', async () => {
  const { russet, dir, enter } = await playground([{ use: 'keep', config: { quota: 13 } }], '1.21.4')
  const [steve, op] = [await enter('Steve', 'minecraft:the_nether'), await enter('Op', 'minecraft:arena')]
  const placeIn = (chunkX, chunkZ) => steve.tell('update_view_position', { chunkX, chunkZ })
  const first = 'x -32 to 15, z 16 to 63 in minecraft:the_nether'
  const second = 'x -16 to 31, z 16 to 63 in minecraft:the_nether'

  await placeIn(-1, 2)
  steve.walk(5000, 64, 5000)
  expect(await steve.ask('/keep')).toBe(`Keeping ${first}. You keep 9 of 13 chunks.`)
  const claim = {
    uuid: steve.client.uuid,
    name: 'Steve',
    dimension: 'minecraft:the_nether',
    x: -1,
    z: 2,
    radius: 1,
  }
  expect(claimsIn(dir)).toEqual({ version: 1, claims: [claim] })
  expect(await steve.ask('/keep 0')).toBe('You keep these chunks already.')
  expect(await steve.ask('/keep 2')).toMatch(/^That would make 25 chunks, and you may keep 13/)

  russet.type('russet plugins reload')
  await russet.prints('The plugins are reloaded')
  await placeIn(0, 2)
  expect(await steve.ask('/keep')).toBe(`Keeping ${second}. You keep 12 of 13 chunks.`)
  expect(await steve.ask('/keep list', 3)).toBe(`1: ${first}\n2: ${second}\nYou keep 12 of 13 chunks.`)
  await op.teleport(0, 64, 0)
  expect(await op.ask('/keep')).toBe('Chunks cannot be kept in minecraft:arena.')
  expect(await op.ask('/keep release 1')).toBe('You have no claim number 1.')
  await placeIn(1, 2)
  expect(await steve.ask('/keep release')).toBe(`Released ${second}.`)
  expect(await steve.ask('/keep release')).toBe('You have no claim here.')
  expect(await steve.ask('/keep revoke Op')).toBe('You may not use /keep revoke.')
  expect(await op.ask('/keep revoke Steve')).toBe(`Released ${first}.`)
  expect(claimsIn(dir).claims).toEqual([])

  writeFileSync(join(dir, CLAIMS), '{')
  expect(await steve.ask('/keep')).toMatch(/cannot be read/)
  expect(readFileSync(join(dir, CLAIMS), 'utf8')).toBe('{')

  // Commands that arrive together see each other's claims.
  rmSync(join(dir, CLAIMS))
  await placeIn(50, 50)
  steve.client.chat('/keep')
  await steve.ask('/keep', 2)
  expect(claimsIn(dir).claims).toHaveLength(1)
})

test('before 1.14 a claim follows the dimension and a walk, but not a leap or a ride', async () => {
  const { dir, enter } = await playground(['keep'], '1.12.2')
  const steve = await enter('Steve')
  await steve.teleport(0, 64, 0)
  await steve.tell('respawn', { dimension: 1, difficulty: 0, gamemode: 0, levelType: 'flat' })
  expect(await steve.ask('/keep')).toMatch(/^It is not certain where you are/)

  await steve.teleport(100, 64, 0)
  steve.walk(1_000_000, 64, 0)
  expect(await steve.ask('/keep')).toMatch(/^It is not certain where you are/)
  steve.walk(115, 64, -1)
  expect(await steve.ask('/keep 0')).toMatch(/^Keeping/)
  steve.client.write('steer_vehicle', { sideways: 0, forward: 0, jump: 0 })
  expect(await steve.ask('/keep')).toMatch(/^It is not certain where you are/)
  expect(claimsIn(dir).claims).toMatchObject([{ dimension: 'minecraft:the_end', x: 7, z: -1, radius: 0 }])
})
