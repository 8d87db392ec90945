import { once } from 'node:events'
import protocol from 'minecraft-protocol'
import { describe, expect, test } from 'vitest'
import { probeStatus } from '../../src/proxy/status-probe.ts'
import { kickMessage, startClient, startServer } from '../support/minecraft-protocol.ts'
import { startProxy } from '../support/proxy.ts'
import { handshake, hex, packet, RawPeer, sized, startRawServer } from '../support/raw-peer.ts'

const host = '127.0.0.1'
const DOWN = { up: false, motd: 'Restarting "soon"', message: 'Back in a minute' }

test.each(['1.8.8', '1.21.4'])('a %s server list shows the server, then that it is down', async (version) => {
  const backend = await startServer(version, undefined, { motd: 'Potatoes', maxPlayers: 7 })
  const { proxy, port } = await startProxy(backend.port)
  expect(await protocol.ping({ host, port, version })).toMatchObject({
    description: { text: 'Potatoes' },
    players: { max: 7 },
    latency: expect.any(Number),
  })

  proxy.setAvailability(DOWN)
  expect(await protocol.ping({ host, port, version })).toMatchObject({
    description: { text: DOWN.motd },
    version: { protocol: backend.server.mcversion.version },
  })
  expect(await kickMessage(startClient(port, version))).toBe(DOWN.message)
})

test("a ping sent along with the request is answered after the server's own bytes", async () => {
  const backend = await startRawServer()
  const client = RawPeer.connect((await startProxy(backend.port)).port)
  const opening = handshake(9999, { intent: 1, host: 'localhost\0FML3\0' })
  const ping = hex('01 0102030405060708')
  client.send(opening, packet(0), ping)

  const remote = await backend.accept()
  expect([await remote.receive(), await remote.receive()]).toEqual([opening, packet(0)])
  const status = packet(0, sized('{}'), Buffer.from('added by a mod'))
  remote.send(status)
  expect([await client.receive(), await client.receive()]).toEqual([status, ping])
  await Promise.all([client.closed, remote.closed])
})

test('a server that hides its status stays hidden', async () => {
  const backend = await startRawServer()
  const client = RawPeer.connect((await startProxy(backend.port)).port)
  client.send(handshake(47, { intent: 1 }), packet(0))
  ;(await backend.accept()).socket.end()
  await client.closed
  expect(client.unread).toHaveLength(0)
})

test('one connection gets one status', async () => {
  const { proxy, port } = await startProxy(0)
  proxy.setAvailability(DOWN)
  const client = RawPeer.connect(port)
  client.send(handshake(47, { intent: 1 }), packet(0), packet(0))
  await client.receive()
  await expect(client.receive()).rejects.toThrow('closed')
})

describe('probeStatus', () => {
  async function probeAnswering(answer, timeoutMs = 30_000) {
    const backend = await startRawServer()
    backend.accept().then(async (remote) => {
      await remote.read(1)
      answer(remote)
    })
    return probeStatus({ host, port: backend.port }, timeoutMs)
  }

  test('reads a real server', async () => {
    const { port } = await startServer('1.16.5', undefined, { motd: 'Potatoes' })
    expect(await probeStatus({ host, port }, 30_000)).toEqual({
      version: { name: '1.16.5', protocol: 754 },
      players: { online: 0, max: 20 },
      description: { text: 'Potatoes' },
    })
  })

  test('passes over garbled parts, great length and trailing bytes', async () => {
    const json = JSON.stringify({ description: 'Hi', players: 'many', mods: 'x'.repeat(200_000) })
    const status = await probeAnswering((remote) => remote.send(packet(0, sized(json), hex('ff'))))
    expect(status).toEqual({ description: 'Hi' })
  })

  test.each([
    ['the status is not a JSON object', (remote) => remote.send(packet(0, sized('null')))],
    ['the server hung up', (remote) => remote.socket.end()],
    ['packet 0x5 is not expected now', (remote) => remote.send(packet(5))],
    ['took too long', () => {}, 100],
  ])('fails with "%s"', async (...[reason, answer, timeoutMs]) => {
    await expect(probeAnswering(answer, timeoutMs)).rejects.toThrow(
      new RegExp(`^127.0.0.1:\\d+: .*${reason}`),
    )
  })

  test('fails when nothing listens', async () => {
    const { server, port } = await startRawServer()
    await once(server.close(), 'close')
    await expect(probeStatus({ host, port }, 30_000)).rejects.toThrow('ECONNREFUSED')
  })
})
