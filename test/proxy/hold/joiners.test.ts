import { once } from 'node:events'
import { afterEach, expect, test, vi } from 'vitest'
import { HOLD, RESTARTING, startWorld, upAt } from '../../support/holding.ts'
import { kickMessage, next, startClient } from '../../support/minecraft-protocol.ts'
import { startProxy } from '../../support/proxy.ts'
import { handshake, hex, packet, RawPeer, sized } from '../../support/raw-peer.ts'
import { signedIn, startSessionServer } from '../../support/session-server.ts'
import { eventually } from '../../support/wrapped.ts'

afterEach(() => vi.restoreAllMocks())

async function whileDown(version, options = {}, availability = {}) {
  const world = await startWorld(version)
  const sessions = await startSessionServer()
  const waiting = []
  const onWaiting = (joiner) => waiting.push(joiner)
  const started = await startProxy(world.port, {
    hold: HOLD,
    onWaiting,
    sessionServer: sessions.url,
    ...options,
  })
  started.proxy.setAvailability({ ...RESTARTING, ...availability })
  const someoneWaits = () => eventually(() => expect(waiting).toHaveLength(1))
  return { ...started, world, sessions, waiting, someoneWaits }
}

function skipAhead(ms) {
  const now = performance.now.bind(performance)
  vi.spyOn(performance, 'now').mockImplementation(() => now() + ms)
}

test.for([
  ['1.12.2', 'relay'],
  ['1.16.5', 'relay'],
  ['1.21.4', 'inspect'],
])('%s in %s mode waits, is kept from timing out, and gets in', async ([version, mode]) => {
  const { proxy, port, world, someoneWaits } = await whileDown(version, { mode })
  const client = startClient(port, version)
  await someoneWaits()
  skipAhead(10_000)
  await (version === '1.12.2' ? once(client.socket, 'data') : next(client, 'login_plugin_request'))
  expect(proxy.players).toEqual([])
  proxy.setAvailability(upAt(world.port))
  await next(client, 'login')
  expect(proxy.players).toEqual([{ name: 'Steve', inspected: mode === 'inspect' }])
})

test('a 1.8 client, which fails on a second Set Compression, is sent only an empty frame', async () => {
  const { port, someoneWaits } = await whileDown('1.8.8')
  const client = RawPeer.connect(port)
  client.send(handshake(47), packet(0, sized('Steve')))
  await someoneWaits()
  skipAhead(10_000)
  expect(await once(client.socket, 'data')).toEqual([hex('00')])
})

test('BungeeCord, which hangs up on an empty frame, is sent none', async () => {
  const { proxy, port, waiting } = await whileDown('1.8.8', { mode: 'relay' })
  const [bungee, direct] = [RawPeer.connect(port), RawPeer.connect(port)]
  const firstBytes = once(bungee.socket, 'data')
  bungee.send(handshake(47, { host: `localhost\u{0}10.0.0.1\0${'a'.repeat(32)}` }), packet(0, sized('Steve')))
  direct.send(handshake(47), packet(0, sized('Alex')))
  await eventually(() => expect(waiting).toHaveLength(2))
  skipAhead(10_000)
  await once(direct.socket, 'data')
  proxy.setAvailability({ ...RESTARTING, isComingBack: false })
  const [bytes] = await firstBytes
  expect([bytes[0], String(bytes)]).toEqual([bytes.length - 1, expect.stringContaining('Try again')])
})

test('a client for whom the server sleeps on is told before it would give up', async () => {
  const { port, someoneWaits } = await whileDown('1.12.2', {}, { isAsleep: true })
  const client = startClient(port, '1.12.2')
  await someoneWaits()
  skipAhead(25_000)
  expect(await kickMessage(client)).toBe('Try again')
})

test('no more than hold.joiners wait', async () => {
  const { port, someoneWaits } = await whileDown('1.16.5', { hold: { ...HOLD, joiners: 1 } })
  startClient(port, '1.16.5')
  await someoneWaits()
  expect(await kickMessage(startClient(port, '1.16.5', { username: 'Alex' }))).toBe('Try again')
})

test('a joiner is authenticated before waiting, and an impostor never waits', async () => {
  const { proxy, port, world, sessions, waiting, someoneWaits } = await whileDown('1.21.4', {
    onlineMode: true,
  })
  const account = sessions.addAccount('Steve')
  expect(await kickMessage(startClient(port, '1.21.4'))).toMatch(/unverified/)
  const client = startClient(port, '1.21.4', signedIn(sessions, account))
  await someoneWaits()
  expect(waiting[0]).toMatchObject({ name: 'Steve', isAuthenticated: true, address: '127.0.0.1' })
  proxy.setAvailability(upAt(world.port))
  await next(client, 'login')
})

test('a joiner must authenticate if the next server wants it and the last did not', async () => {
  const { proxy, port, world, someoneWaits } = await whileDown('1.16.5')
  const client = startClient(port, '1.16.5')
  await someoneWaits()
  proxy.setAvailability(upAt(world.port, { identity: { method: 'bungeecord' } }))
  expect(await kickMessage(client)).toMatch(/unverified/)
  expect(world.joins).toEqual([])
})

test('someone who would be relayed proves their name before they wake the server', async () => {
  const { port, sessions, waiting } = await whileDown(
    '1.12.2',
    { backend: { onlineMode: true } },
    { isAsleep: true },
  )
  const account = sessions.addAccount('Steve')
  expect(await kickMessage(startClient(port, '1.12.2'))).toMatch(/unverified/)
  expect(waiting).toEqual([])
  expect(await kickMessage(startClient(port, '1.12.2', signedIn(sessions, account)))).toMatch(/waking up/)
  expect(waiting).toEqual([
    { name: 'Steve', uuid: account.uuid, isAuthenticated: true, address: '127.0.0.1' },
  ])
})

test('Velocity wakes an online-mode server that takes its forwarding, and is not asked to encrypt', async () => {
  const backend = { onlineMode: true, forwarding: true }
  const { port, waiting, someoneWaits } = await whileDown('1.16.5', { backend }, { isAsleep: true })
  RawPeer.connect(port).send(handshake(754), packet(0, sized('Steve')))
  await someoneWaits()
  expect(waiting[0]).toMatchObject({ name: 'Steve', isAuthenticated: false })
})
