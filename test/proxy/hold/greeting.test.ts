import { expect, test } from 'vitest'
import { Frame } from '../../../src/protocol/frame.ts'
import { loadPacketTable } from '../../../src/protocol/packet-table.ts'
import { Greeting } from '../../../src/proxy/hold/greeting.ts'
import { packet, sized } from '../../support/raw-peer.ts'

const message = (action, ...names) =>
  packet(0x0b, sized(`minecraft:${action}`), Buffer.from(names.join('\0')))

test('as many channels are replayed as one message holds, and unregistering makes room', async () => {
  const greeting = new Greeting(await loadPacketTable(754))
  const note = (...said) => greeting.notePluginMessage(Frame.of(message(...said)), 'play')
  const [first, second] = ['x', 'y'].map((letter) => letter.repeat(20_000))
  note('register', first, 'a:b', '')
  note('register', second, 'a:b', 'c:d')
  expect(greeting.replay('play')).toEqual([message('register', first, 'a:b', 'c:d')])
  note('unregister', first, 'a:b')
  note('register', second)
  expect(greeting.replay('play')).toEqual([message('register', 'c:d', second)])
})
