// Byte by byte, with both ends under the test's control.
import { expect, test } from 'vitest'
import { HOLD, RESTARTING, upAt } from '../../support/holding.ts'
import { startProxy } from '../../support/proxy.ts'
import {
  beginLogin,
  hex,
  loginToPlay,
  packet,
  sized,
  startRawServer,
  varInt,
} from '../../support/raw-peer.ts'

const SUCCESS = packet(2, Buffer.alloc(16), sized('Steve'))
const SUCCESS_764 = Buffer.concat([SUCCESS, varInt(0)])

async function setUp() {
  const backend = await startRawServer()
  const { proxy, port } = await startProxy(backend.port, { hold: HOLD })
  async function restart() {
    proxy.setAvailability(RESTARTING)
    proxy.setAvailability(upAt(backend.port))
    const remote = await backend.accept()
    await remote.receive()
    await remote.receive()
    return remote
  }
  return { backend, proxy, port, restart }
}

async function configuring({ port, backend }) {
  const { client, remote } = await beginLogin(port, backend, 764, { afterName: Buffer.alloc(16) })
  remote.send(SUCCESS_764)
  await client.receive()
  client.send(packet(3))
  await remote.receive()
  return { client, remote }
}

async function receiveUntil(peer, id) {
  for (;;) {
    const received = await peer.receive()
    if (received[0] === id) return received
  }
}

test("1.20.2: the new server gets its own acknowledgement, the client's settings, and nothing stale", async () => {
  const ends = await setUp()
  const { client, remote } = await configuring(ends)
  const settings = packet(0, sized('de_de'), hex('07 00 01 7f 01 00 01'))
  client.send(settings)
  remote.send(packet(2))
  await client.receive()
  client.send(packet(2))
  await receiveUntil(remote, 2)
  remote.send(packet(0x00), packet(0x24, hex('0000000000000007')))
  await receiveUntil(client, 0x24)

  const second = await ends.restart()
  second.send(packet(3, varInt(16)))
  second.threshold = 16
  second.send(SUCCESS_764)
  expect(await client.receive()).toEqual(packet(0x00))
  await receiveUntil(client, 0x65)
  // The old server's keep-alive and a chat acknowledgement, and only then the switch.
  client.send(packet(0x14, hex('0000000000000007')), packet(0x03, varInt(2)), packet(0x0b))
  expect(await second.receive()).toEqual(packet(3))
  expect(await second.receive()).toEqual(settings)

  // The client goes on without compression.
  const long = packet(0, sized('a:b'), Buffer.alloc(100))
  second.send(long)
  expect(await client.receive()).toEqual(long)
  client.send(packet(1, sized('a:b'), Buffer.alloc(100)))
  expect(await second.receive()).toEqual(packet(1, sized('a:b'), Buffer.alloc(100)))
})

test('1.20.2: a client in configuration is kept alive there', async () => {
  const ends = await setUp()
  const { client } = await configuring(ends)
  const second = await ends.restart()
  const keepAlive = await client.receive()
  expect([keepAlive[0], keepAlive.length]).toEqual([3, 9])
  client.send(keepAlive)
  second.send(SUCCESS_764)
  const answering = (async () => {
    for (;;) client.send(await client.receive())
  })()
  answering.catch(() => {})
  expect(await second.receive()).toEqual(packet(3))
})

test('1.20.2: a client with part of the old registries is sent away', async () => {
  const ends = await setUp()
  const { client, remote } = await configuring(ends)
  remote.send(packet(5, hex('0a00')))
  await client.receive()
  ends.proxy.setAvailability(RESTARTING)
  expect(await client.kickMessage()).toBe('Try again')
})

test('1.16.5: nothing that was sent before the last keep-alive reaches the new server', async () => {
  const { port, backend, restart } = await setUp()
  const { client } = await loginToPlay(port, backend, 754)
  const second = await restart()
  second.send(SUCCESS, packet(0x17, sized('a:b')))
  client.send(packet(0x10, hex('0000000000000007')), packet(0x03, sized('stale')))
  for (let received = await client.receive(); received[0] !== 0x17; received = await client.receive()) {
    if (received[0] === 0x1f) client.send(packet(0x10, received.subarray(1)))
  }
  client.socket.end()
  await expect(second.receive()).rejects.toThrow()
})
