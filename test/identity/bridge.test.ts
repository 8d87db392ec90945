import { describe, expect, test } from 'vitest'
import { profileKeys, sendChatSession } from '../support/authenticating.ts'
import { comingFrom, kickMessage, startClient } from '../support/minecraft-protocol.ts'
import { portOf, runIn } from '../support/russet-run.ts'
import { signedIn, startSessionServer } from '../support/session-server.ts'
import { runStrict, startStrict } from '../support/strict-run.ts'

const RELEASES = [735, 754, 769, 773, 777]
const UNVERIFIED = 'multiplayer.disconnect.unverified_username'
const BRIDGED = 'joined, inspected and authenticated (bridge)'
const hostsAt = (url) => ['session', 'services'].map((name) => `-Dminecraft.api.${name}.host=${url}`)
const documentFor = (url) => ({
  discovery: { session: { endpoints: { verify: { uri: `${url}/session/minecraft/hasJoined` } } } },
})

describe.each([
  ['jar', undefined],
  ['command', 'java -Xmx1G'],
])('with %s', (_, script) => {
  test.each(RELEASES)('a server of protocol %i sees the real account', async (release) => {
    const { playAs, sessions, shows } = await startStrict({ release, script })
    const account = sessions.addAccount('Alex')
    await playAs(account, '1.21.4')
    await shows(BRIDGED)
    // The server's own question never left the machine.
    expect(sessions.checks).toEqual([{ username: 'Alex', serverId: account.joined }])
  })
})

test('no impostor gets in, through Russet or at the private port', async () => {
  const { playAs, refusal, sessions, privatePort, russet } = await startStrict({ run: runIn })
  const { seen } = await playAs(sessions.addAccount('Alex'), '1.21.4')
  const mallory = { ...signedIn(sessions, sessions.addAccount('Mallory')), username: 'Alex' }
  for (const impostor of [{ username: 'Alex' }, mallory]) {
    expect(await refusal('1.21.4', impostor)).toBe(UNVERIFIED)
    expect(await refusal('1.21.4', { ...impostor, fakeHost: 'localhost\0FORGE' })).toBe(UNVERIFIED)
    expect(await kickMessage(startClient(privatePort, '1.21.4', impostor))).toBe(UNVERIFIED)
  }
  const [, bridge] = /sessionHost=(.*)]/.exec(russet.output())
  const again = await fetch(`${bridge}/session/minecraft/hasJoined?username=Alex&serverId=${seen.serverId}`)
  expect(again.status).toBe(204)
  expect(russet.output().match(/Admitted/g)).toHaveLength(1)
})

test('players who join at once each stay themselves, also after a restart', async () => {
  const { sessions, port, russet, playAs } = await startStrict()
  const accounts = Array.from({ length: 20 }, (_, index) => sessions.addAccount(`Player${index}`))
  const clients = accounts.map((account) => startClient(port, '1.21.4', signedIn(sessions, account)))
  await expect
    .poll(() => clients.map(({ state }) => state), { timeout: 30_000 })
    .toEqual(accounts.map(() => 'play'))
  expect(clients.map(({ uuid }) => uuid)).toEqual(accounts.map(({ uuid }) => uuid))
  russet.type('russet restart now')
  await russet.prints('The server is ready')
  const admitted = () => [...russet.output().matchAll(/Admitted (.*)\n/g)].map(([, json]) => JSON.parse(json))
  await expect.poll(admitted, { timeout: 30_000 }).toHaveLength(2 * accounts.length)
  const ids = new Map(accounts.map(({ name, uuid }) => [name, uuid.replaceAll('-', '')]))
  for (const { name, id } of admitted()) expect(id).toBe(ids.get(name))
  await playAs(accounts[0], '1.21.4')
})

test('signed chat is kept: sessions pass, and a 1.19.2 client with a key is relayed', async () => {
  const { playAs, sessions, shows } = await startStrict()
  const { client } = await playAs(sessions.addAccount('Alex'), '1.21.4')
  await shows(`Alex sent ${sendChatSession(client)}`)
  const { seen } = await playAs(sessions.addAccount('Keyed'), '1.19.2', { keys: profileKeys() })
  expect(seen.key).toBeDefined()
  await shows('Keyed (127.0.0.1) is relayed')
})

describe('a server that ignores the bridge', () => {
  test.each([
    ['is older than 1.16', { release: 578 }],
    ['has a script that drops the properties', { script: 'unset JAVA_TOOL_OPTIONS; java -Xmx1G' }],
  ])('because it %s fails one login, and is then relayed', async (_, options) => {
    const { playAs, refusal, sessions, shows } = await startStrict({ ...options, flags: ['--silent'] })
    const account = sessions.addAccount('Alex')
    expect(await refusal('1.21.4', signedIn(sessions, account))).toMatch('cannot verify your account')
    await shows(/ERROR.*Alex .* was refused: the server ignores the session bridge/)
    await playAs(account, '1.21.4')
    await shows('is relayed: the server ignores the session bridge')
    expect(await refusal('1.21.4', { username: 'Alex' })).toBe(UNVERIFIED)
  })

  test('and says so is relayed from the start', async () => {
    const { playAs, sessions, shows } = await startStrict({ script: 'unset JAVA_TOOL_OPTIONS; java -Xmx1G' })
    await playAs(sessions.addAccount('Alex'), '1.21.4')
    await shows('is relayed: the server uses another session host')
  })

  test('because it is really in offline mode gets nobody, not even by relay', async () => {
    const { refusal, sessions, shows } = await startStrict({ flags: ['--offline'] })
    const alex = signedIn(sessions, sessions.addAccount('Alex'))
    expect(await refusal('1.21.4', alex)).toMatch('cannot verify your account')
    await shows(/ERROR.*the server let a player in without asking who they are/)
    for (const version of ['1.21.4', '1.8.8'])
      expect(await refusal(version)).toMatch('cannot verify your account')
  })
})

describe('a server with an account service of its own', () => {
  test.each([
    ['jvmArgs', (url) => ({ jvmArgs: hostsAt(url) })],
    ['a script', (url) => ({ script: `java ${hostsAt(url).join(' ')}`, flags: ['--silent'] })],
    [
      'a discovery document',
      (url) => ({ release: 777, jvmArgs: [`-Dminecraft.api.discovery.host=${url}/doc`] }),
    ],
  ])("named in %s keeps it, and admits none of proxy.sessionServer's accounts", async (_, options) => {
    const own = await startSessionServer()
    own.documents['/doc'] = documentFor(own.url)
    const { playAs, refusal, sessions } = await startStrict(options(own.url))
    expect(await refusal('1.21.4', signedIn(sessions, sessions.addAccount('Alex')))).toBe(UNVERIFIED)
    await playAs(own.addAccount('Alex'), '1.21.4', { via: own })
  })

  test.each([769, 777])('of protocol %i is bridged once proxy.sessionServer names it', async (release) => {
    const sessions = await startSessionServer()
    sessions.documents['/doc'] = documentFor(sessions.url)
    const jvmArgs = [...hostsAt(sessions.url), `-Dminecraft.api.discovery.host=${sessions.url}/doc`]
    const { playAs, shows } = await startStrict({ release, sessions, jvmArgs })
    await playAs(sessions.addAccount('Alex'), '1.21.4')
    await shows(BRIDGED)
  })

  test.each(['-javaagent:lib/authlib-injector-1.2.5.jar=example', '-Dminecraft.api.env=prod'])(
    'through %s is started as it was',
    async (option) => {
      const mojang = await startSessionServer()
      const { playAs, shows } = await startStrict({ jvmArgs: [option], mojang })
      await playAs(mojang.addAccount('Alex'), '1.21.4', { via: mojang })
      await shows('Players are relayed, without the session bridge')

      const { russet } = await runStrict({ jvmArgs: [option], proxy: { identity: 'bridge' } })
      expect(await russet.exited).toBe(1)
      expect(russet.output()).toMatch('which the bridge cannot work with')
    },
  )

  test('through an injector that shows only in its output admits nobody', async () => {
    const script = 'echo "[authlib-injector] [INFO] Version: 1.2.5"; java -Xmx1G'
    const { russet, sessions } = await runStrict({ script })
    await russet.prints('The server is ready')
    const client = startClient(portOf(russet), '1.21.4', signedIn(sessions, sessions.addAccount('Alex')))
    expect(await kickMessage(client)).toMatch('cannot verify your account')
    expect(russet.output()).toMatch('set proxy.identity to none')
  })
})

test.each([
  ['auto', true],
  ['relay', true],
  ['relay', false],
])(
  'mode %s, loopbackAliases %s: prevent-proxy-connections checks the real address',
  async (mode, loopbackAliases) => {
    const { playAs, refusal, sessions, port } = await startStrict({
      proxy: { mode },
      network: { trustedProxies: ['127.0.0.1'], loopbackAliases },
      files: { 'server.properties': 'prevent-proxy-connections=true' },
    })
    const from = (address) => comingFrom(address, port)
    const account = sessions.addAccount('Alex', '203.0.113.7')
    expect(await refusal('1.21.4', { ...signedIn(sessions, account), ...from('203.0.113.8') })).toBe(
      UNVERIFIED,
    )
    await playAs(account, '1.21.4', from('203.0.113.7'))
    expect(sessions.checks.map(({ ip }) => ip)).toEqual(['203.0.113.8', '203.0.113.7'])
  },
)

test('in inspect mode no client can choose to be relayed to an online-mode server', async () => {
  const { refusal, playAs, sessions, shows } = await startStrict({ proxy: { mode: 'inspect' } })
  const account = sessions.addAccount('Alex')
  const options = signedIn(sessions, account)
  expect(await refusal('1.12.2', options)).toMatch('cannot take your client')
  expect(await refusal('1.21.4', { ...options, fakeHost: 'localhost\0x' })).toMatch('cannot take your client')
  await playAs(account, '1.21.4', { fakeHost: 'localhost\0FORGE' })
  await shows(/Alex .* joined, inspected/)
})
