import { setImmediate } from 'node:timers/promises'
import fc from 'fast-check'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { startProxy } from '../support/proxy.ts'
import {
  beginLogin,
  frame,
  handshake,
  hex,
  loginToPlay,
  packet,
  RawPeer,
  sized,
  startRawServer,
} from '../support/raw-peer.ts'

const SUCCESS = packet(2, Buffer.alloc(16), sized('Steve'), hex('00'))

async function setUp(options = {}) {
  const backend = await startRawServer()
  return { backend, ...(await startProxy(backend.port, options)) }
}

/** Both ends of a 1.20.2 player who has acknowledged the login. */
async function inConfiguration({ port, backend }) {
  const { client, remote } = await beginLogin(port, backend, 764)
  remote.send(SUCCESS)
  await client.receive()
  client.send(packet(3))
  await remote.receive()
  return { client, remote }
}

test('a whole 1.21.4 session passes byte for byte, however it is split or joined', async () => {
  const { port, backend, proxy } = await setUp()
  const compressed = (...packets) => packets.map((it) => frame(it, 64))
  // Each turn ends one state and goes on with ids that would mean something else in that state.
  const turns = [
    ['client', frame(handshake(769)), frame(packet(0, sized('Steve'), Buffer.alloc(16)))],
    ['server', frame(packet(4, hex('07'), sized('a:b'))), frame(packet(5, sized('a:c')))],
    ['client', frame(hex('02 07 00')), frame(packet(4, sized('a:c'), hex('00')))],
    ['server', frame(hex('03 40')), ...compressed(SUCCESS, hex('00'), packet(0x1d, Buffer.alloc(90)))],
    ['client', ...compressed(hex('03'), hex('00'), hex('0e'))],
    ['server', ...compressed(hex('03'), hex('02'), hex('03'), packet(0x81, Buffer.alloc(300)))],
    ['client', ...compressed(hex('03'), hex('03'), packet(0x14, Buffer.alloc(200)))],
    ['server', ...compressed(hex('70'), hex('1d'), hex('70'))],
    ['client', ...compressed(hex('03'), hex('0e'), hex('0e'))],
    ['server', ...compressed(hex('03'), hex('02'))],
    ['client', ...compressed(hex('03'), hex('03'))],
  ]
  const sizes = fc.array(fc.oneof(fc.integer({ min: 1, max: 5 }), fc.constant(1000)), { minLength: 1 })
  const property = fc.asyncProperty(sizes, async (cuts) => {
    const client = RawPeer.connect(port)
    const remote = backend.accept()
    let writes = 0
    for (const [side, ...frames] of turns) {
      const bytes = Buffer.concat(frames)
      const { socket } = side === 'client' ? client : await remote
      for (let rest = bytes; rest.length > 0; await setImmediate()) {
        const size = cuts[writes++ % cuts.length]
        socket.write(rest.subarray(0, size))
        rest = rest.subarray(size)
      }
      expect(await (side === 'client' ? await remote : client).read(bytes.length)).toEqual(bytes)
    }
    expect(proxy.players).toEqual([{ name: 'Steve', inspected: true }])
    client.socket.end()
    await (await remote).closed
  })
  await fc.assert(property, { seed: 769, numRuns: 30, examples: [[[1]], [[1000]]] })
})

test.each([
  [776, '76'],
  [777, '78'],
])(
  'protocol %i, which no test client speaks, is followed into play and out again',
  async (protocol, start) => {
    const { port, backend, proxy } = await setUp()
    const { client, remote } = await beginLogin(port, backend, protocol)
    const sessionId = Buffer.alloc(16, 7)
    for (const [marker, answer] of [
      [Buffer.concat([SUCCESS, sessionId]), hex('03')],
      [hex('03'), hex('03')],
      [hex(start), hex('10')],
    ]) {
      remote.send(marker)
      expect(await client.receive()).toEqual(marker)
      client.send(answer)
      expect(await remote.receive()).toEqual(answer)
    }
    expect(proxy.players).toMatchObject([{ name: 'Steve', inspected: true }])
  },
)

test('1.8 can change the threshold in play', async () => {
  const { port, backend } = await setUp()
  const { client, remote } = await loginToPlay(port, backend, 47)
  remote.send(hex('46 04'))
  expect(await client.receive()).toEqual(hex('46 04'))
  client.threshold = 4
  remote.socket.end()
  expect(await client.kickMessage()).toBe('The connection to the server was lost.')
})

describe('when the server goes', () => {
  test.each([
    ['login', ({ port, backend }) => beginLogin(port, backend, 764), 0x00],
    ['configuration', inConfiguration, 0x01],
    ['play', ({ port, backend }) => loginToPlay(port, backend, 763), 0x1a],
  ])('its kick during %s is the last thing the player gets', async (_, enter, id) => {
    const { client, remote } = await enter(await setUp())
    const kick = frame(packet(id, sized('{"text":"Banned"}')))
    remote.socket.end(kick)
    await client.closed
    expect(client.unread).toEqual(kick)
  })

  test('without a word, the player gets whole frames, a closed bundle and the reason', async () => {
    const { port, backend, proxy } = await setUp()
    const { client, remote } = await loginToPlay(port, backend, 763)
    proxy.setAvailability({ up: false, motd: '', message: 'Restarting' })
    remote.socket.end(hex('0100 0255aa 0955'))
    await client.closed
    const kick = frame(packet(0x1a, sized('{"text":"Restarting"}')))
    expect(client.unread).toEqual(Buffer.concat([hex('0100 0255aa 0100'), kick]))
  })

  test('by breaking the protocol, the log says how', async () => {
    const { port, backend, logs } = await setUp()
    const { client, remote } = await loginToPlay(port, backend, 47)
    remote.socket.write(hex('ffffff'))
    expect(await client.kickMessage()).toMatch('was lost')
    expect(logs).toContain(
      "warn: Steve (127.0.0.1) lost the server: play: a frame's length takes more than 3 bytes",
    )
  })
})

describe('a client is disconnected', () => {
  test.each([
    ['an HTTP request', Buffer.from(`GET / HTTP/1.1\r\n${'a'.repeat(80)}`), 'packet 0x45 is not expected'],
    ['a huge handshake', hex('ffff7f'), 'a frame of 2097151 bytes'],
    ['an unknown intent', frame(handshake(47, { intent: 9 })), 'unknown state 9'],
    ['a handshake cut short', hex('02 00 2f'), 'bytes are needed'],
  ])('for %s', async (_, bytes, reason) => {
    const { port, logs } = await setUp()
    const client = RawPeer.connect(port)
    client.socket.write(bytes)
    await client.closed
    expect(logs).toEqual([expect.stringMatching(`^debug: 127.0.0.1 disconnected: handshaking: .*${reason}`)])
  })

  test.each(['inspect', 'relay'])('for a name that holds a line break, in %s mode', async (mode) => {
    const { port, backend, logs } = await setUp({ mode })
    const client = RawPeer.connect(port)
    client.send(handshake(47), packet(0, sized('a\nop Mallory')))
    expect(await client.kickMessage()).toMatch('Your name must')
    expect(logs.join()).not.toMatch('Mallory')
    expect(backend.peers).toEqual([])
  })

  test('for acknowledging a login that has not succeeded', async () => {
    const { port, backend } = await setUp()
    const { client, remote } = await beginLogin(port, backend, 764)
    client.send(packet(3))
    expect(await client.kickMessage()).toBe('Disconnected: packet 0x3 is not expected now')
    await remote.closed
    expect(remote.unread).toHaveLength(0)
  })

  test('for finishing configuration unasked, and nobody else notices', async () => {
    const setup = await setUp()
    const [offender, bystander] = [await inConfiguration(setup), await inConfiguration(setup)]
    offender.client.send(packet(2))
    expect(await offender.client.kickMessage()).toMatch('is not expected now')
    bystander.client.send(hex('01 aa'))
    expect(await bystander.remote.receive()).toEqual(hex('01 aa'))
  })
})

describe('deadlines', () => {
  test.each([
    ['to send a handshake', { handshake: 50 }, hex('10 00')],
    ['to ask for the status', { handshake: 500 }, frame(handshake(47, { intent: 1 }))],
    ['to log in', { login: 50 }, frame(handshake(47))],
  ])('%s', async (task, timeouts, bytes) => {
    const { port, logs } = await setUp({ timeouts })
    const client = RawPeer.connect(port)
    client.socket.write(bytes)
    await client.closed
    expect(logs).toEqual([`debug: 127.0.0.1 disconnected: took too long ${task}`])
  })

  test('for silence in configuration', async () => {
    const { client, remote } = await inConfiguration(await setUp({ timeouts: { configuration: 50 } }))
    expect(await client.kickMessage()).toMatch('took too long to answer during configuration')
    await remote.closed
  })

  test.each(['inspect', 'relay'])('end with the login, in %s mode', async (mode) => {
    const { port, backend } = await setUp({ mode, timeouts: { login: 1500, handshake: 2 ** 30 } })
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
    onTestFinished(() => vi.useRealTimers())
    const { client, remote } = await loginToPlay(port, backend, 47)
    // Once a later login has run out of time, so would this one have.
    const later = RawPeer.connect(port)
    later.send(handshake(47))
    for (; !later.socket.closed; await setImmediate()) vi.advanceTimersByTime(500)
    client.send(hex('01 aa'))
    expect(await remote.receive()).toEqual(hex('01 aa'))
  })
})
