import { connect } from 'node:net'
import { setImmediate } from 'node:timers/promises'
import fc from 'fast-check'
import protocol from 'minecraft-protocol'
import { describe, expect, onTestFinished, test } from 'vitest'
import { readProxyHeader, writeProxyHeader } from '../../src/proxy/addresses/proxy-protocol.ts'
import { probeStatus } from '../../src/proxy/status-probe.ts'
import { HAPROXY, startHaproxy } from '../support/haproxy.js'
import { join, startServer } from '../support/minecraft-protocol.ts'
import { startProxy } from '../support/proxy.ts'
import { frame, handshake, hex, packet, RawPeer, sized, startRawServer } from '../support/raw-peer.ts'

const host = '127.0.0.1'
const trustedProxies = [host]
const V2 = '0d0a0d0a000d0a515549540a'
const LOGIN = Buffer.concat([frame(handshake(47)), frame(packet(0, sized('Steve')))])
const between = (from, to) => ({
  source: { host: from, port: 50000 },
  destination: { host: to, port: 25565 },
})
const V4 = between('203.0.113.9', '198.51.100.1')
const V6 = between('2001:db8::9', '::1')
const HEADERS = [
  ['v1', V4, Buffer.from('PROXY TCP4 203.0.113.9 198.51.100.1 50000 25565\r\n')],
  ['v1', V6, Buffer.from('PROXY TCP6 2001:db8::9 ::1 50000 25565\r\n')],
  ['v2', V4, hex(`${V2} 21 11 000c cb007109 c6336401 c350 63dd`)],
  ['v2', V6, hex(`${V2} 21 21 0024 20010db8${'00'.repeat(11)}09 ${'00'.repeat(15)}01 c350 63dd`)],
]

describe('headers', () => {
  test.each(HEADERS)('%s for %j', (version, endpoints, bytes) => {
    expect(writeProxyHeader(version, endpoints)).toEqual(bytes)
    expect(readProxyHeader(Buffer.concat([bytes, LOGIN]))).toEqual({ length: bytes.length, endpoints })
  })

  test.each([
    ['UNKNOWN', Buffer.from('PROXY UNKNOWN\r\n'), undefined],
    ['LOCAL', hex(`${V2} 20 00 0000`), undefined],
    ['extensions', hex(`${V2} 21 11 0010 cb007109 c6336401 c350 63dd 04 0001 00`), V4],
    ['IPv4 as IPv6', Buffer.from('PROXY TCP6 ::ffff:203.0.113.9 ::ffff:c633:6401 50000 25565\r\n'), V4],
  ])('with %s', (_, bytes, endpoints) => {
    expect(readProxyHeader(bytes)).toEqual({ length: bytes.length, endpoints })
  })

  test.each([
    ['is missing', LOGIN],
    ['longer than 107', Buffer.from(`PROXY ${'a'.repeat(101)}`)],
    ['two addresses', Buffer.from('PROXY TCP4 1.2.3.4\r\n')],
    ['invalid address', Buffer.from('PROXY TCP4 1.2.3.4\nop 1.2.3.4 1 1\r\n')],
    ['invalid address', Buffer.from('PROXY TCP4 ::1 ::1 1 1\r\n')],
    ['invalid address', Buffer.from('PROXY TCP0 a b 1 1\r\n')],
    ['invalid address', Buffer.from('PROXY TCP4 1.2.3.4 1.2.3.4 65536 1\r\n')],
    ['unknown command', hex(`${V2} 31 11 000c`)],
    ['longer than 4096', hex(`${V2} 21 11 ffff`)],
    ['too short', hex(`${V2} 21 21 000c ${'00'.repeat(12)}`)],
  ])('refused: %s', (reason, bytes) => {
    expect(() => readProxyHeader(bytes)).toThrow(reason)
  })
})

describe('inbound', () => {
  test('any split of a header and a login gives the same address and packets', async () => {
    const backend = await startRawServer()
    const { port, proxy } = await startProxy(backend.port, { trustedProxies: ['127.0.0.0/8'] })
    const sizes = fc.array(fc.oneof(fc.integer({ min: 1, max: 20 }), fc.constant(1000)), { minLength: 1 })
    const property = fc.asyncProperty(
      fc.constantFrom(...HEADERS),
      sizes,
      async ([, endpoints, header], cuts) => {
        const { socket } = RawPeer.connect(port)
        let rest = Buffer.concat([header, LOGIN])
        for (let turn = 0; rest.length > 0; await setImmediate()) {
          const size = cuts[turn++ % cuts.length]
          socket.write(rest.subarray(0, size))
          rest = rest.subarray(size)
        }
        const remote = await backend.accept()
        expect(await remote.read(LOGIN.length)).toEqual(LOGIN)
        expect(proxy.addressesOf('steve')).toEqual([endpoints.source.host])
        socket.end()
        await remote.closed
      },
    )
    await fc.assert(property, { seed: 107, numRuns: 40, examples: HEADERS.map((it) => [it, [1]]) })
  })

  test.each([
    ['a v1 header from a stranger', ['10.0.0.0/8'], HEADERS[0][2], 'is not in network.trustedProxies'],
    ['a v2 header from a stranger', [], HEADERS[2][2], 'is not in network.trustedProxies'],
    ['a second header', trustedProxies, Buffer.concat([hex(`${V2} 20 00 0000`), HEADERS[0][2]]), 'is not in'],
    ['no header from a trusted proxy', trustedProxies, hex(''), 'header is missing'],
  ])('%s is refused', async (_, trusted, header, reason) => {
    const backend = await startRawServer()
    const { port, logs } = await startProxy(backend.port, { trustedProxies: trusted })
    const client = RawPeer.connect(port)
    client.socket.write(Buffer.concat([header, LOGIN]))
    await client.closed
    expect(logs).toEqual([expect.stringMatching(`^warn: 127.0.0.1 disconnected: .*${reason}`)])
    expect(backend.peers).toEqual([])
  })

  test('a header has a deadline', async () => {
    const { port, logs } = await startProxy(0, { trustedProxies, timeouts: { handshake: 50 } })
    const client = RawPeer.connect(port)
    client.socket.write('PROXY TCP4')
    await client.closed
    expect(logs.join()).toMatch('took too long')
  })
})

test.each(['inspect', 'relay'])('in %s mode the server is sent the address that came in', async (mode) => {
  const backend = await startRawServer()
  const address = { host, port: backend.port, proxyProtocol: 'v2' }
  const { port } = await startProxy(0, { mode, trustedProxies, backend: { address } })
  RawPeer.connect(port).socket.write(Buffer.concat([HEADERS[1][2], LOGIN]))
  const expected = Buffer.concat([HEADERS[3][2], LOGIN])
  expect(await (await backend.accept()).read(expected.length)).toEqual(expected)
})

describe.skipIf(!HAPROXY).each([
  ['v1', 'send-proxy'],
  ['v2', 'send-proxy-v2 proxy-v2-options crc32c'],
])('%s with HAProxy', (proxyProtocol, sendProxy) => {
  const version = '1.16.5'

  async function haproxyTo(target, options) {
    const { child, port } = await startHaproxy(target, options)
    onTestFinished(() => child.kill())
    return port
  }

  test('in front, it tells Russet where a player is', async () => {
    const backend = await startServer(version)
    const { port, proxy } = await startProxy(backend.port, { trustedProxies })
    const front = await haproxyTo(port, { server: sendProxy })
    const fromElsewhere = (client) =>
      client.setSocket(connect({ host, port: front, localAddress: '127.0.0.9' }))
    await join(front, backend, { connect: fromElsewhere })
    expect(proxy.addressesOf('Steve')).toEqual(['127.0.0.9'])
  })

  test('behind, it accepts the headers of the server list and of probes', async () => {
    const backend = await startServer(version, undefined, { motd: 'Potatoes' })
    const address = { host, port: await haproxyTo(backend.port, { bind: 'accept-proxy' }), proxyProtocol }
    const { port } = await startProxy(0, { backend: { address } })
    const shown = { description: { text: 'Potatoes' } }
    expect(await protocol.ping({ host, port, version })).toMatchObject(shown)
    expect(await probeStatus(address, 30_000)).toMatchObject(shown)
    await expect(probeStatus({ host, port: address.port }, 30_000)).rejects.toThrow('no status')
  })

  test.each(['TCP4 203.0.113.9 198.51.100.1', 'TCP6 2001:db8::9 ::ffff:198.51.100.1'])(
    'behind, it understands %s',
    async (endpoints) => {
      const backend = await startRawServer()
      const behind = await haproxyTo(backend.port, { bind: 'accept-proxy', server: 'send-proxy' })
      const address = { host, port: behind, proxyProtocol }
      const line = `PROXY ${endpoints} 50000 25565\r\n`
      const { socket } = RawPeer.connect((await startProxy(0, { trustedProxies, backend: { address } })).port)
      socket.write(Buffer.concat([Buffer.from(line), LOGIN]))
      expect(String(await (await backend.accept()).read(line.length))).toBe(line)
    },
  )
})
