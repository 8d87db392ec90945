import { once } from 'node:events'
import { expect, test } from 'vitest'
import { startProxy } from '../support/proxy.ts'
import {
  beginLogin,
  frame,
  handshake,
  hex,
  packet,
  RawPeer,
  sized,
  startRawServer,
} from '../support/raw-peer.ts'

test.each([
  ['the proxy is in relay mode', { mode: 'relay' }, 47, 'localhost'],
  ['the server is in online mode', { backend: { onlineMode: true } }, 47, 'localhost'],
  ['the server is set up for another proxy', { backend: { forwarding: true } }, 47, 'localhost'],
  ['Russet does not know the packets of protocol 9999', { mode: 'inspect' }, 9999, 'localhost'],
  ['Russet does not know the packets of protocol 1073742000', {}, 0x400000b0, 'localhost'],
  ['the handshake carries data from Forge', {}, 340, 'localhost\0FML\0'],
  ['the handshake carries data from Forge or another proxy', {}, 47, `a\0::1\0id\0${'x'.repeat(3000)}`],
])('bytes are copied unread when %s', async (because, options, protocol, host) => {
  const backend = await startRawServer()
  const { port, logs } = await startProxy(backend.port, options)
  const client = RawPeer.connect(port)
  const notFrames = hex('ffffffffff')
  const opening = [frame(handshake(protocol, { host })), frame(packet(0, sized('Steve'), hex('abcd')))]
  const sent = Buffer.concat([...opening, notFrames])
  client.socket.write(sent)

  const remote = await backend.accept()
  expect(await remote.read(sent.length)).toEqual(sent)
  remote.socket.end(notFrames)
  await client.closed
  expect(client.unread).toEqual(notFrames)
  expect(logs[0]).toMatch(`info: Steve (127.0.0.1) is relayed: ${because}`)
})

test.each([
  ['the handshake carries data', {}, 47, 'localhost\0'],
  ['the handshake carries data', {}, 340, 'localhost\0more\0FML\0'],
  ['the server is in online mode', { onlineMode: true }, 47, 'localhost'],
  ['the server is set up for another proxy', { forwarding: true }, 47, 'localhost'],
])('inspect mode refuses, and does not relay, when %s', async (because, backend, protocol, host) => {
  const server = await startRawServer()
  const { port, logs } = await startProxy(server.port, { mode: 'inspect', backend })
  const client = RawPeer.connect(port)
  client.send(handshake(protocol, { host }), packet(0, sized('Steve')))
  expect(await client.kickMessage()).toMatch('cannot take your client')
  expect(logs[0]).toMatch(`warn: Steve (127.0.0.1) was refused: ${because}`)
})

test('inspect mode inspects a Forge client, and the server gets its marker', async () => {
  const backend = await startRawServer()
  const { port, logs } = await startProxy(backend.port, { mode: 'inspect' })
  const host = 'localhost\0FML\0'
  const { client, remote, received } = await beginLogin(port, backend, 340, { host })
  expect(received[0]).toEqual(handshake(340, { host }))
  remote.send(packet(2, sized('5627dd98-e6be-3c21-b8a8-e92344183641'), sized('Steve')))
  await client.receive()
  expect(logs[0]).toMatch('joined, inspected')
})

test.each(['inspect', 'relay'])(
  '%s: a transfer reaches the server as one, and leaving frees it',
  async (mode) => {
    const backend = await startRawServer()
    const { port, proxy } = await startProxy(backend.port, { mode })
    const { client, remote, received } = await beginLogin(port, backend, 769, { intent: 3 })
    expect(received[0]).toEqual(handshake(769, { intent: 3 }))
    client.socket.resetAndDestroy()
    await remote.closed
    expect(proxy.players).toEqual([])
  },
)

test.each(['inspect', 'relay'])('%s: a player is told when the server refuses connections', async (mode) => {
  const backend = await startRawServer()
  const { port, logs } = await startProxy(backend.port, { mode })
  await once(backend.server.close(), 'close')
  const client = RawPeer.connect(port)
  client.send(handshake(47), packet(0, sized('Steve')))
  expect(await client.kickMessage()).toMatch('The server cannot be reached')
  expect(logs[0]).toMatch(/^warn: Steve .* could not be connected to 127.0.0.1:\d+: .*ECONNREFUSED/)
})

test('a taken port is named', async () => {
  const { port } = await startRawServer()
  await expect(startProxy(0, { listen: { host: '127.0.0.1', port } })).rejects.toMatchObject({
    code: 'cannot-listen',
    message: expect.stringContaining(`127.0.0.1:${port}`),
  })
})

test('closing does not wait for a client that never hangs up', async () => {
  const backend = await startRawServer()
  const { port, proxy } = await startProxy(backend.port)
  const { client, remote } = await beginLogin(port, backend, 47)
  client.socket.allowHalfOpen = true
  await proxy.close('Bye')
  expect(await client.kickMessage()).toBe('Bye')
  await remote.closed
})
