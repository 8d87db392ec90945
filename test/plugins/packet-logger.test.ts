import { readdirSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { next } from '../support/minecraft-protocol.ts'
import { runInProcess } from '../support/run-in-process.ts'
import { runIn, wrappedFolder } from '../support/russet-run.ts'
import { playground } from './rig.ts'

const linesOf = (file) =>
  readFileSync(file, 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line))
const HEADER = { format: 'russet-capture', version: 1 }

test('logs and captures what passes the filters, with text kept on its line', async () => {
  const config = {
    packets: ['chat', 'held_item_slot'],
    players: ['steve'],
    direction: 'serverbound',
    log: 'fields',
    capture: true,
  }
  const { russet, enter, dataDirOf } = await playground([{ use: 'packet-logger', config }], '1.16.5', {
    run: runIn,
  })
  const [steve, alex] = [await enter('Steve'), await enter('Alex')]
  alex.client.chat('from Alex')
  await next(alex.remote, 'chat')
  await steve.tell('held_item_slot', { slot: 1 })
  steve.walk(1, 2, 3)
  steve.client.write('held_item_slot', { slotId: 4 })
  steve.client.chat('a\nb\x1b[2J')
  await next(steve.remote, 'chat')
  russet.signal('SIGTERM')
  await russet.exited

  expect(russet.output().match(/\w+ (server|client)bound .*/g)).toEqual([
    'Steve serverbound play held_item_slot (0x25, 3 B) { slotId: 4 }',
    "Steve serverbound play chat (0x03, 9 B) { message: 'a\\nb\\x1B[2J' }",
  ])
  const file = join(dataDirOf('packet-logger'), 'capture.jsonl')
  const origin = {
    time: expect.any(Number),
    player: 'Steve',
    protocol: 754,
    state: 'play',
    direction: 'serverbound',
  }
  expect(linesOf(file)).toMatchObject([
    HEADER,
    { ...origin, id: 0x25, name: 'held_item_slot', bytes: 'JQAE' },
    { name: 'chat' },
  ])
  if (process.platform !== 'win32') expect(statSync(file).mode & 0o777).toBe(0o600)
})

test('a flood fills no more than two files, and a part of the log', async () => {
  const config = { exclude: ['keep_alive', 'held_item_slot'], capture: true, captureMegabytes: 0.01 }
  const { russet, enter, dataDirOf } = await playground([{ use: 'packet-logger', config }], '1.16.5')
  const steve = await enter('Steve')
  for (let step = 0; step < 2000; step++) steve.walk(step, 0, 0)
  steve.client.write('custom_payload', { channel: 'too:big', data: Buffer.alloc(20_000) })
  steve.client.write('held_item_slot', { slotId: 4 })
  steve.client.chat('done')
  await next(steve.remote, 'chat')
  await russet.prints(/\d+ more packets were not logged/)
  russet.type('stop')
  await russet.exited

  const dir = dataDirOf('packet-logger')
  expect(readdirSync(dir).sort()).toEqual(['capture.jsonl', 'capture.previous.jsonl'])
  for (const name of readdirSync(dir)) {
    expect(statSync(join(dir, name)).size).toBeLessThanOrEqual(10_000)
    expect(linesOf(join(dir, name))[0]).toEqual(HEADER)
  }
  expect(linesOf(join(dir, 'capture.jsonl')).at(-1)).toMatchObject({ name: 'chat', missed: 1 })
  expect(russet.output()).not.toContain('held_item_slot')
})

test('a name that no packet has stops the start', async () => {
  const russet = runInProcess(
    wrappedFolder({ plugins: [{ use: 'packet-logger', config: { packets: ['positon'] } }] }),
  )
  expect(await russet.exited).toBe(2)
  expect(russet.output()).toContain('no version has a packet named "positon"')
})
