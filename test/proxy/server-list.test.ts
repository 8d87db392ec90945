import protocol from 'minecraft-protocol'
import { describe, expect, test, vi } from 'vitest'
import { startServer } from '../support/minecraft-protocol.ts'
import { startProxy } from '../support/proxy.ts'
import { frame, handshake, hex, packet, RawPeer, sized, startRawServer } from '../support/raw-peer.ts'

const DOWN = { up: false, motd: 'Restarting', message: '' }
const favicon = 'data:image/png;base64,AAAA'

/** A proxy before a server that answers its nth status request with `statusOf(n)`. */
async function setUp(status, statusOf = (n) => packet(0, sized(`{"n":${n}}`))) {
  const backend = await startRawServer()
  backend.server.on('connection', () => backend.peers.at(-1).send(statusOf(backend.peers.length)))
  const started = await startProxy(backend.port, { status })
  function ask(version = 47, host = 'localhost') {
    const client = RawPeer.connect(started.port)
    client.send(handshake(version, { intent: 1, host }), packet(0))
    return client.receive()
  }
  return { ...started, backend, ask, count: async (...key) => JSON.parse((await ask(...key)).subarray(2)).n }
}

describe('the cache', () => {
  test('asks the server once for each protocol and host, and anew after a restart', async () => {
    const { count, proxy, backend } = await setUp({ cache: 600_000 })
    expect(await Promise.all([count(), count(), count()])).toEqual([1, 1, 1])
    expect([await count(763), await count(47, 'other'), await count()]).toEqual([2, 3, 1])
    proxy.setAvailability({ up: true, backend: { address: { host: '127.0.0.1', port: backend.port } } })
    expect(await count()).toBe(4)
  })

  test('runs out', async () => {
    const { count } = await setUp({ cache: 20 })
    await vi.waitFor(async () => expect(await count()).toBeGreaterThan(1), 30_000)
  })

  test('is bounded', async () => {
    const { count } = await setUp({ cache: 600_000 })
    for (let version = 1; version <= 65; version++) await count(version)
    expect([await count(64), await count(65)]).toEqual([64, 66])
  })
})

describe('a MOTD and an icon', () => {
  test("replace the server's own, and the icon stays while it is down", async () => {
    const backend = await startServer('1.16.5', undefined, { motd: 'Own', maxPlayers: 7 })
    const { port, proxy } = await startProxy(backend.port, { status: { motd: '&6Gold', favicon } })
    const ping = () => protocol.ping({ host: '127.0.0.1', port, version: '1.16.5' })
    const shown = await ping()
    expect(shown).toMatchObject({ favicon, players: { max: 7 }, version: { protocol: 754 } })
    expect(shown.description.extra?.[0] ?? shown.description).toEqual({ text: 'Gold', color: 'gold' })
    proxy.setAvailability(DOWN)
    expect(await ping()).toMatchObject({ favicon, description: { text: 'Restarting' } })
  })

  test('leave alone what mods add', async () => {
    const { ask } = await setUp({ favicon }, () => packet(0, sized('{"forgeData":[1]}'), hex('ff')))
    expect(await ask()).toEqual(packet(0, sized(`{"forgeData":[1],"favicon":"${favicon}"}`), hex('ff')))
  })
})

describe('before 1.7', () => {
  const utf16 = (text) => Buffer.from(text, 'utf16le').swap16()
  const kick = (text) => Buffer.concat([Buffer.of(0xff, text.length >> 8, text.length & 255), utf16(text)])
  const PING_HOST = [hex('fe01fa 000b'), utf16('MC|PingHost'), hex('0009 4e 0001 0061 000063dd')]
  const statusWith = (description) => () => {
    const status = { version: { name: '1.21', protocol: 767 }, players: { online: 3, max: 20 }, description }
    return packet(0, sized(JSON.stringify(status)))
  }

  async function answerTo(bytes, port) {
    const client = RawPeer.connect(port)
    client.socket.end(bytes)
    await client.closed
    return client.unread
  }

  test.each([
    ['1.3', hex('fe'), 'Two lines§3§20'],
    ['1.4', hex('fe01'), ['§1', 127, '1.21', '§cTwo lines', 3, 20].join('\0')],
    ['1.6', Buffer.concat(PING_HOST), ['§1', 127, '1.21', '§cTwo lines', 3, 20].join('\0')],
    ['a login', hex('02 4e 0001 0061'), 'This server needs a newer Minecraft.'],
  ])('%s is answered', async (_, bytes, text) => {
    const { port } = await setUp({}, statusWith({ text: 'Two\nlines', color: 'red' }))
    expect(await answerTo(bytes, port)).toEqual(kick(text))
  })

  test('a long MOTD is cut to what the client reads, and a stopped server says so', async () => {
    const { port, proxy } = await setUp({}, statusWith('a'.repeat(500)))
    const ping = Buffer.concat(PING_HOST)
    expect(await answerTo(ping, port)).toEqual(kick(['§1', 127, '1.21', 'a'.repeat(239), 3, 20].join('\0')))
    proxy.setAvailability(DOWN)
    expect(await answerTo(ping, port)).toEqual(kick(['§1', 127, 'Russet', 'Restarting', 0, 0].join('\0')))
  })

  test('a handshake of 254 bytes starts alike, and is not mistaken', async () => {
    const { ask } = await setUp({})
    const host = 'a'.repeat(247)
    expect(frame(handshake(47, { host })).subarray(0, 2)).toEqual(hex('fe01'))
    expect(await ask(47, host)).toEqual(packet(0, sized('{"n":1}')))
  })
})
