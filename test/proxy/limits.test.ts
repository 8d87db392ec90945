import { randomBytes } from 'node:crypto'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { startProxy } from '../support/proxy.ts'
import { beginLogin, handshake, hex, packet, RawPeer, sized, startRawServer } from '../support/raw-peer.ts'

const TRY_AGAIN = 'Try again in a minute.'

/** `attempt` gives the server's end of a login that got through, or the text with which it was refused. */
async function setUp(limits) {
  const backend = await startRawServer()
  backend.server.on('connection', () => backend.peers.at(-1).send(packet(2, sized('id'), sized('Steve'))))
  const started = await startProxy(backend.port, { limits, trustedProxies: ['127.0.0.1'] })
  const clients = []
  async function attempt(address, intent = 2) {
    const client = RawPeer.connectAs(address, started.port)
    clients.push(client)
    client.send(handshake(47, { intent }), packet(0, sized('Steve')))
    const answer = await client.receive()
    return answer[0] === 2 ? 'in' : JSON.parse(answer.subarray(answer.indexOf('{'))).text
  }
  async function attempts(...addresses) {
    const results = []
    for (const address of addresses) results.push(await attempt(address))
    return results
  }
  return { ...started, clients, attempt, attempts }
}

function controlTimers() {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] })
  onTestFinished(() => vi.useRealTimers())
}

describe.each([
  ['connections', { connectionsPerAddress: 2, connections: 6 }],
  ['logins', { loginsPerAddress: 2, logins: 6 }],
])('%s', (what, limits) => {
  const fromYou = `There are too many ${what} from your address. ${TRY_AGAIN}`

  test('are limited by address, by /64 and in all, and the log names the key', async () => {
    const { attempts, logs } = await setUp(limits)
    expect(await attempts('203.0.113.1', '203.0.113.1', '203.0.113.1')).toEqual(['in', 'in', fromYou])
    expect(await attempts('2001:db8::1', '2001:db8::2', '2001:db8::f:0:0:3')).toEqual(['in', 'in', fromYou])
    expect(await attempts('2001:db8:0:1::1', '203.0.113.2', '203.0.113.3')).toEqual([
      'in',
      'in',
      `There are too many ${what} at the moment. ${TRY_AGAIN}`,
    ])
    expect(logs).toContain(`warn: 203.0.113.1 disconnected: limits.${what}PerAddress is reached`)
    expect(logs).toContain(`warn: 203.0.113.3 disconnected: limits.${what} is reached`)
  })

  test.each(['127.0.0.1', '::1', '10.1.2.3'])('from %s are exempt', async (address) => {
    const { attempts } = await setUp({ ...limits, exempt: ['10.0.0.0/8'] })
    expect(await attempts(address, address, address)).toEqual(['in', 'in', 'in'])
  })
})

test('a connection that ends makes room', async () => {
  const { attempt, clients } = await setUp({ connectionsPerAddress: 1 })
  expect(await attempt('203.0.113.1')).toBe('in')
  clients[0].socket.end()
  await vi.waitFor(async () => expect(await attempt('203.0.113.1')).toBe('in'), 30_000)
})

test('of the silent connections beyond the limit, only a few are waited for', async () => {
  controlTimers()
  const { port, attempt } = await setUp({ connectionsPerAddress: 1 })
  const silent = Array.from({ length: 30 }, () => RawPeer.connectAs('203.0.113.1', port))
  const stillOpen = () => silent.filter(({ socket }) => !socket.closed)
  while (stillOpen().length > 9) await Promise.race(stillOpen().map(({ closed }) => closed))
  expect(await attempt('203.0.113.2')).toBe('in')
  expect(stillOpen()).toHaveLength(9)
  vi.advanceTimersByTime(2000)
  while (stillOpen().length > 1) await Promise.race(stillOpen().map(({ closed }) => closed))
})

test('a transfer counts as a login; a minute renews the logins, and sums up the lines left out', async () => {
  controlTimers()
  const { attempt, logs } = await setUp({ loginsPerAddress: 1 })
  const warnings = () => logs.filter((line) => line.startsWith('warn'))
  expect(await attempt('203.0.113.1')).toBe('in')
  for (let i = 0; i < 25; i++) expect(await attempt('203.0.113.1', 3)).toMatch('too many logins')
  expect(warnings()).toHaveLength(10)
  vi.advanceTimersByTime(60_000)
  expect(warnings().slice(10)).toEqual([expect.stringMatching(/left out in the last minute: 15$/)])
  expect(await attempt('203.0.113.1')).toBe('in')
})

describe('what a player sends', () => {
  async function compressedPlayer(port, backend) {
    const { client, remote } = await beginLogin(port, backend, 47)
    remote.send(hex('03 8002'))
    await client.receive()
    client.threshold = remote.threshold = 256
    remote.send(packet(2, sized('id'), sized('Steve')))
    await client.receive()
    return { client, remote }
  }

  async function twoPlayers() {
    const backend = await startRawServer()
    const { port, logs } = await startProxy(backend.port)
    return { logs, ...(await compressedPlayer(port, backend)), other: await compressedPlayer(port, backend) }
  }

  const BLANK = packet(0x17, Buffer.alloc(2 * 2 ** 20 - 1))

  test('is limited by its inflated size, and nobody else notices', async () => {
    controlTimers()
    const { client, remote, other, logs } = await twoPlayers()
    client.send(...Array(18).fill(BLANK))
    expect(await client.kickMessage()).toMatch('inflate to more than 5 MiB a second')
    expect(logs.at(-1)).toMatch(/^warn: Steve .*limits.mebibytesPerSecond/)
    await remote.closed
    other.client.send(hex('01 aa'))
    expect(await other.remote.receive()).toEqual(hex('01 aa'))
  })

  test('is not limited by ratio, count or size, and the budget comes back', async () => {
    controlTimers()
    const { client, remote } = await twoPlayers()
    const large = packet(0x17, randomBytes(2_000_000))
    for (const batch of [Array(17).fill(BLANK), [large, BLANK], Array(10_000).fill(hex('03 01'))]) {
      client.send(...batch)
      for (const sent of batch) expect((await remote.receive()).equals(sent)).toBe(true)
      vi.advanceTimersByTime(1000)
    }
  })

  test('cannot hide its id behind empty blocks', async () => {
    const { client } = await twoPlayers()
    client.socket.write(sized(packet(256, hex(`789c ${'0208208000'.repeat(100_000)}`))))
    expect(await client.kickMessage()).toMatch('too many blocks')
  })
})

test.each([
  ['a line break', 'a\n[12:00:00 INFO]: b', false],
  ['an escape', '\u001b[2J', false],
  ['1025 characters', 'a'.repeat(1025), false],
  ['no characters', '', true],
  ["a filter's address", 'mc.example.org.///203.0.113.1:5000///1700000000///c2ln+/==', true],
  ["Forge's marker", 'bücher.example\0FML3\0', true],
])('a host with %s', async (_, host, isPassed) => {
  const backend = await startRawServer()
  const client = RawPeer.connect((await startProxy(backend.port)).port)
  client.send(handshake(47, { host }), packet(0, sized('Steve')))
  const arrived = await Promise.race([client.closed, backend.accept().then((remote) => remote.receive())])
  expect(arrived).toEqual(isPassed ? handshake(47, { host }) : undefined)
})

test('a ban reaches a connection that has sent its handshake and holds back its name', async () => {
  const backend = await startRawServer()
  const banOf = vi.fn()
  const { port, proxy } = await startProxy(backend.port, { addresses: { aliasOf() {}, banOf } })
  const client = RawPeer.connect(port)
  client.send(handshake(47))
  await vi.waitUntil(() => banOf.mock.calls.length > 0, 10_000)

  banOf.mockReturnValue({ address: '127.0.0.1' })
  proxy.enforceBans()
  client.send(packet(0, sized('Steve')))
  expect(await Promise.race([client.kickMessage(), backend.accept().then(() => 'let in')])).toMatch('banned')
})
