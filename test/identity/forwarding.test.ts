import { describe, expect, test } from 'vitest'
import { challenged, profileKeys, sendChatSession } from '../support/authenticating.ts'
import { startProxy } from '../support/proxy.ts'
import { handshake, hex, packet, RawPeer, sized, startRawServer } from '../support/raw-peer.ts'
import { signedIn, startSessionServer } from '../support/session-server.ts'
import { BUNGEECORD, BUNGEEGUARD, OFFLINE, startStrict, VELOCITY } from '../support/strict-run.ts'

const NOTCH = '069a79f444e94726a5befca90e38aaf5'
const FORGED_HOST = `localhost\u{0}10.0.0.1\0${NOTCH}\0[]`
const velocity = { proxy: { identity: 'velocity' }, files: VELOCITY }

describe.each([
  ['Velocity', velocity],
  ['BungeeCord', { proxy: { identity: 'bungeecord' }, files: BUNGEECORD }],
  ['BungeeGuard', { proxy: { identity: 'bungeecord' }, files: BUNGEEGUARD }],
])('%s', (_, options) => {
  test('gives the server the account and its chat session, whatever the host says', async () => {
    const { playAs, sessions, shows } = await startStrict(options)
    const { client, seen } = await playAs(sessions.addAccount('Alex'), '1.21.4', { fakeHost: FORGED_HOST })
    expect(seen.address).toBe('127.0.0.1')
    await shows(`Alex sent ${sendChatSession(client)}`)
  })

  test('lets no impostor reach the server, not even in an unknown version', async () => {
    const { refusal, sessions, port, russet } = await startStrict(options)
    sessions.addAccount('Notch')
    const mallory = signedIn(sessions, sessions.addAccount('Mallory'))
    expect(await refusal('1.21.4', { ...mallory, username: 'Notch', fakeHost: FORGED_HOST })).toMatch(
      'unverified',
    )
    const client = RawPeer.connect(port)
    client.send(handshake(9999, { host: FORGED_HOST }), packet(0, sized('Notch'), hex(NOTCH)))
    expect(await client.kickMessage()).toMatch('cannot verify your account')
    expect(russet.output()).not.toMatch('Admitted')
  })
})

test.each([
  [754, '1.16.5', 1],
  [759, '1.19', 2],
  [759, '1.19.2', 1],
  [760, '1.19.2', 3],
  [760, '1.21.4', 1],
  [769, '1.21.4', 4],
])("a server of protocol %i gets a %s client in Velocity's version %i", async (release, game, version) => {
  const { playAs, sessions } = await startStrict({ ...velocity, release })
  const keys = profileKeys()
  const { seen } = await playAs(sessions.addAccount('Alex'), game, { keys })
  const key = keys.public.export({ type: 'spki', format: 'der' }).toString('base64')
  expect(seen.version).toBe(version)
  expect(seen.key).toBe(game.startsWith('1.19') ? key : undefined)
  expect(seen.forwardedKey).toBe([2, 3].includes(version) ? key : undefined)
  expect(seen.keyHolder).toBe(version === 3 ? seen.id : undefined)
})

test('with proxy.onlineMode false, the offline UUID is forwarded', async () => {
  const { play, shows } = await startStrict({
    ...velocity,
    proxy: { identity: 'velocity', onlineMode: false },
  })
  expect((await play('1.21.4')).seen.id).toBe('5627dd98e6be3c21b8a8e92344183641')
  await shows(/WARN.*anyone can join under any name/)
})

test("a player is refused if the server does not ask for Velocity's data", async () => {
  const proxy = { identity: 'velocity', forwardingSecret: 'x' }
  const { refusal, sessions, shows } = await startStrict({ proxy, files: OFFLINE })
  expect(await refusal('1.21.4', signedIn(sessions, sessions.addAccount('Alex')))).toMatch('cannot verify')
  await shows("did not ask for Velocity's forwarding data")
})

test('the operator is warned where only BungeeGuard guards the private port', async () => {
  const { shows } = await startStrict({ proxy: { identity: 'bungeecord' }, files: BUNGEEGUARD })
  await shows(/WARN.*cannot tell whether it is running/)
})

describe('packet by packet', () => {
  const success = (id) => packet(2, hex(id), sized('Notch'), hex('00'))
  const request = (id, channel) => packet(4, hex(id), sized(channel), hex('04'))

  /** Notch's login, as far as the server's first packet. */
  async function begin(identity, protocol = 763) {
    const [backend, sessions] = [await startRawServer(), await startSessionServer()]
    sessions.answer = (response) => response.end(JSON.stringify({ id: NOTCH, name: 'Notch' }))
    const options = { onlineMode: true, sessionServer: sessions.url, backend: { identity } }
    const { port, logs } = await startProxy(backend.port, options)
    const { client, respond } = await challenged(port, protocol)
    respond()
    const remote = await backend.accept()
    await remote.receive()
    await remote.receive()
    return { client, remote, logs }
  }

  test.each([
    ['answers it', { method: 'velocity', secret: 'x' }, '020701'],
    ['declines it', undefined, '020700'],
  ])(
    "Russet %s, and the client can neither see nor answer Velocity's request",
    async (_, identity, answer) => {
      const { client, remote } = await begin(identity)
      remote.send(request('07', 'velocity:player_info'), request('08', 'mod:hello'))
      expect((await remote.receive()).subarray(0, 3)).toEqual(hex(answer))
      expect(await client.receive()).toEqual(request('08', 'mod:hello'))
      client.send(hex('02 08 01 aa'), hex('02 07 01 bb'))
      expect(await remote.receive()).toEqual(hex('02 08 01 aa'))
      await expect(remote.receive()).rejects.toThrow('closed')
    },
  )

  test("a server that does not take BungeeCord's UUID gets no player", async () => {
    const { client, remote, logs } = await begin({ method: 'bungeecord' })
    remote.send(success('00'.repeat(16)))
    expect(await client.kickMessage()).toMatch('cannot verify')
    expect(logs.join()).toMatch('settings.bungeecord')
  })

  test("a server that would show BungeeGuard's token to its players gets none", async () => {
    const { client, remote, logs } = await begin({ method: 'bungeecord', token: 'x' })
    const properties = [hex('01'), sized('bungeeguard-token'), sized('x'), hex('00')]
    remote.send(packet(2, hex(NOTCH), sized('Notch'), ...properties))
    expect(await client.kickMessage()).toMatch('cannot verify')
    expect(logs.join()).toMatch('BungeeGuard is not running')
  })

  test.each([
    ['bungeecord', { method: 'bungeecord' }, []],
    ['no forwarding', undefined, ['BungeeCord', 'bungeecord:main']],
  ])(
    "%s: the proxy's channel is closed to a client only if the server trusts it",
    async (_, identity, passing) => {
      const { client, remote } = await begin(identity, 764)
      // The markers that lead to configuration and to play, and the id of a plugin message there.
      for (const [marker, answer, id] of [
        [success(NOTCH), 3, 0x01],
        [packet(2), 2, 0x0f],
      ]) {
        remote.send(marker)
        await client.receive()
        const message = (channel) => packet(id, sized(channel), hex('aa'))
        client.send(packet(answer), ...['BungeeCord', 'bungeecord:main', 'a:b'].map(message))
        await remote.receive()
        for (const channel of [...passing, 'a:b']) expect(await remote.receive()).toEqual(message(channel))
      }
    },
  )

  test.each([
    [775, '31', '00'],
    [776, '31', '01'],
  ])(
    'protocol %i: Join Game ends as a client that is to sign its chat needs it',
    async (protocol, id, flag) => {
      const { client, remote } = await begin({ method: 'bungeecord' }, protocol)
      for (const marker of [success(NOTCH), packet(3)]) {
        remote.send(marker)
        expect(await client.receive()).toEqual(marker)
        client.send(packet(3))
        await remote.receive()
      }
      remote.send(hex(`${id} aabb 00 00`))
      expect(await client.receive()).toEqual(hex(`${id} aabb ${flag} 00`))
    },
  )
})
