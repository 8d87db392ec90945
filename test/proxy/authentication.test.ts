import { describe, expect, test } from 'vitest'
import { challenged, profileKeys } from '../support/authenticating.ts'
import { join, kickMessage, startClient, startServer } from '../support/minecraft-protocol.ts'
import { startProxy } from '../support/proxy.ts'
import { handshake, hex, packet, RawPeer, sized, startRawServer } from '../support/raw-peer.ts'
import { signedIn, startSessionServer } from '../support/session-server.ts'

const NOT_VERIFIED = /^(Failed to verify username!|multiplayer.disconnect.unverified_username)$/
const PROFILE = { id: '069a79f444e94726a5befca90e38aaf5', name: 'Steve' }

async function setUp(backend = undefined, options = {}) {
  const server = backend ?? (await startRawServer())
  const sessions = await startSessionServer()
  const authenticating = { mode: 'inspect', onlineMode: true, sessionServer: `${sessions.url}/` }
  return { backend: server, sessions, ...(await startProxy(server.port, { ...authenticating, ...options })) }
}

describe('a player is refused, and the server never contacted, if', () => {
  test.each(['1.8.8', '1.21.4'])('the %s client did not authenticate', async (version) => {
    const { port, backend, sessions, logs } = await setUp()
    sessions.addAccount('Steve')
    expect(await kickMessage(startClient(port, version))).toMatch(NOT_VERIFIED)
    expect(sessions.checks).toHaveLength(1)
    expect(backend.peers).toEqual([])
    expect(logs).toContain('warn: Steve (127.0.0.1) disconnected: failed to authenticate')
  })

  test("they authenticated as themselves and claim another's name", async () => {
    const { port, backend, sessions } = await setUp()
    sessions.addAccount('Steve')
    const impostor = { ...signedIn(sessions, sessions.addAccount('Mallory')), username: 'Steve' }
    expect(await kickMessage(startClient(port, '1.21.4', impostor))).toMatch(NOT_VERIFIED)
    expect(backend.peers).toEqual([])
  })

  test.each([
    ['wrong', (seal) => seal(hex('00000000'))],
    ['badly padded', () => sized(Buffer.alloc(128, 1))],
  ])('the token is %s, whatever the session server would say', async (_, tokenField) => {
    const { port, backend, sessions } = await setUp()
    sessions.answer = (response) => response.end(JSON.stringify(PROFILE))
    const { client, seal, respond } = await challenged(port, 47)
    respond({ tokenField: tokenField(seal) })
    expect(await client.kickMessage()).toMatch(NOT_VERIFIED)
    expect(backend.peers).toEqual([])
  })

  test('the secret is badly padded, which takes the same path as an unknown session', async () => {
    const { port, backend, sessions, logs } = await setUp()
    const { client, respond } = await challenged(port, 47)
    respond({ secretField: sized(Buffer.alloc(128, 1)) })
    await client.closed
    expect(sessions.checks).toHaveLength(1)
    expect(logs).toContain('warn: Steve (127.0.0.1) disconnected: failed to authenticate')
    expect(backend.peers).toEqual([])
  })

  test.each([
    ['a second Login Start', packet(0, sized('Notch'))],
    ['Login Acknowledged', packet(3)],
  ])('they answer the Encryption Request with %s', async (_, answer) => {
    const { port, backend } = await setUp()
    const { client } = await challenged(port, 769)
    client.send(answer)
    expect(await client.kickMessage()).toMatch('is not expected now')
    expect(backend.peers).toEqual([])
  })

  test.each([
    ['HTTP status 429', (response) => response.writeHead(429).end(JSON.stringify(PROFILE))],
    ['HTTP status 503', (response) => response.writeHead(503).end()],
    ['redirect', (response) => response.writeHead(302, { location: '/' }).end()],
    ['not a profile', (response) => response.end('<html>')],
    ['not a profile', (response) => response.end('{"error":"Forbidden"}')],
    ['not a profile', (response) => response.end(JSON.stringify({ ...PROFILE, name: 'a\nop b' }))],
    ['more than 262144 bytes', (response) => response.end(' '.repeat(300_000))],
    ['timeout', () => {}, { sessionServer: 50 }],
  ])('the session server fails: %s', async (...[cause, answer, timeouts]) => {
    const { port, backend, sessions, logs } = await setUp(undefined, { timeouts })
    sessions.answer = answer
    const { client, respond } = await challenged(port, 47)
    respond()
    expect(await client.kickMessage()).toMatch('Authentication servers are down')
    expect(logs.join('\n')).toMatch(new RegExp(`^warn: Steve .* no usable answer: .*${cause}`, 'm'))
    expect(backend.peers).toEqual([])
  })

  test.each([
    ['their protocol is unknown', 9999, 'auto'],
    ['the mode is relay', 47, 'relay'],
  ])('%s, so that nobody would authenticate them', async (_, protocol, mode) => {
    const { port, backend } = await setUp(undefined, { mode })
    const client = RawPeer.connect(port)
    client.send(handshake(protocol), packet(0, sized('Steve')))
    expect(await client.kickMessage()).toMatch('cannot verify your account')
    expect(backend.peers).toEqual([])
  })
})

test('the server gets the name from the session server, and no identity from the host', async () => {
  const { port, backend, sessions } = await setUp()
  sessions.answer = (response) => response.end(JSON.stringify(PROFILE))
  const host = `localhost\0::1\0${PROFILE.id}\0FML\0`
  const { respond } = await challenged(port, 47, { name: 'a&serverId=1#', host })
  respond()

  const remote = await backend.accept()
  expect(await remote.receive()).toEqual(handshake(47, { host: 'localhost\0FML\0' }))
  expect(await remote.receive()).toEqual(packet(0, sized('Steve')))
  expect(sessions.checks[0].username).toBe('a&serverId=1#')
})

test('encrypted bytes in the same segment as the Encryption Response are read once it is accepted', async () => {
  const { port, sessions } = await setUp()
  sessions.answer = (response) => response.end(JSON.stringify(PROFILE))
  const { client, respond } = await challenged(port, 754)
  client.socket.cork()
  respond()
  client.send(hex('02 07 00'))
  client.socket.uncork()
  expect(await client.kickMessage()).toMatch('packet 0x2 is not expected now')
})

test.each([
  [204, 'multiplayer.disconnect.unverified_username'],
  [429, 'multiplayer.disconnect.authservers_down'],
  [500, 'multiplayer.disconnect.authservers_down'],
])("from 1.12, status %i is told in the player's language", async (status, key) => {
  const { port, sessions } = await setUp()
  sessions.answer = (response) => response.writeHead(status).end()
  const { client, respond } = await challenged(port, 335)
  respond()
  expect(await client.receive()).toEqual(packet(0, sized(`{"translate":"${key}"}`)))
})

describe('signed chat', () => {
  // The server would refuse this key, which Mojang did not sign, if it were passed on.
  test.each(['1.19', '1.19.2'])(
    'a %s client signs the token, and its key stays at the proxy',
    async (version) => {
      const { port, backend, sessions } = await setUp(await startServer(version))
      const account = sessions.addAccount('Steve')
      const { remote } = await join(port, backend, signedIn(sessions, account, profileKeys()))
      expect([remote.username, remote.profileKeys]).toEqual(['Steve', undefined])

      const forged = signedIn(sessions, account, profileKeys(profileKeys().private))
      expect(await kickMessage(startClient(port, version, forged))).toMatch(NOT_VERIFIED)
    },
  )

  test('a chat session does not reach a server that knows the player by an offline UUID', async () => {
    const { port, backend, sessions } = await setUp()
    sessions.answer = (response) => response.end(JSON.stringify(PROFILE))
    const { client, respond } = await challenged(port, 763)
    respond()
    const remote = await backend.accept()
    await remote.receive()
    await remote.receive()
    remote.send(packet(2, Buffer.alloc(16), sized('Steve'), hex('00')))
    await client.receive()

    client.send(hex('05 aa'), hex('06 bb'), hex('05 cc'))
    expect([await remote.receive(), await remote.receive()]).toEqual([hex('05 aa'), hex('05 cc')])
  })
})

test.each([
  ['inspect', 'auto'],
  ['auto', true],
])('mode %s, onlineMode %s: a server that asks for encryption fails the login', async (mode, onlineMode) => {
  const serverSessions = await startSessionServer()
  const { port, sessions, logs, backend } = await setUp(await startServer('1.20.1', serverSessions), {
    mode,
    onlineMode,
  })
  const client = startClient(port, '1.20.1', signedIn(sessions, sessions.addAccount('Steve')))
  expect(await kickMessage(client)).toMatch('cannot verify your account')
  expect(logs.join('\n')).toMatch(
    /^error: Steve .* the server asked for encryption, so it is in online mode/m,
  )
  expect(backend.joins).toEqual([])
})
