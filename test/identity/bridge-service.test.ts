import { once } from 'node:events'
import { get } from 'node:http'
import { expect, onTestFinished, test, vi } from 'vitest'
import { MOJANG_HOSTS } from '../../src/proxy/identity/account-hosts.ts'
import { SessionBridge } from '../../src/proxy/identity/bridge.ts'
import { SKIN, startSessionServer } from '../support/session-server.ts'
import { recordingLog } from '../support/wrapped.ts'

const ALEX = { id: 'ec561538-f3fd-461d-aff5-086b22154bce', name: 'Alex', properties: SKIN }

async function setUp(hosts = () => ({})) {
  const sessions = await startSessionServer()
  const log = recordingLog()
  const onLoopback = Object.fromEntries(Object.keys(MOJANG_HOSTS).map((name) => [name, sessions.url]))
  const bridge = await SessionBridge.open({ ...onLoopback, ...hosts(sessions) }, log)
  onTestFinished(() => bridge.close())
  const ask = (query) => fetch(`${bridge.url}/session/minecraft/hasJoined?${query}`)
  const discover = () =>
    fetch(bridge.javaProperties.find((it) => it.includes('discovery.host')).split('=')[1])
  return { sessions, bridge, ask, discover, log }
}

test('a vouch answers one of many requests, and only for its own name and hash', async () => {
  const { bridge, ask } = await setUp()
  bridge.vouch('-1f', ALEX)
  for (const query of ['username=Alex&serverId=1f', 'username=Steve&serverId=-1f', 'username=Alex', ''])
    expect((await ask(`${query}&username=`)).status).toBe(204)

  const answers = await Promise.all(Array.from({ length: 10 }, () => ask('username=Alex&serverId=-1f')))
  const confirmed = answers.filter(({ status }) => status === 200)
  expect(confirmed).toHaveLength(1)
  expect(await confirmed[0].json()).toEqual({ ...ALEX, id: 'ec561538f3fd461daff5086b22154bce' })
})

test('a vouch ends after 15 seconds, or when it is withdrawn', async () => {
  const { bridge, ask } = await setUp()
  vi.useFakeTimers({ toFake: ['setTimeout'] })
  onTestFinished(() => vi.useRealTimers())
  bridge.vouch('1', ALEX)
  vi.advanceTimersByTime(15_000)
  vi.useRealTimers()
  bridge.vouch('2', ALEX).withdraw()
  for (const hash of [1, 2]) expect((await ask(`username=Alex&serverId=${hash}`)).status).toBe(204)
})

test('other requests go to the session server, and cannot name another', async () => {
  const { bridge, sessions } = await setUp()
  const elsewhere = await startSessionServer()
  const profile = '/session/minecraft/profile/abc?unsigned=false'
  sessions.documents[profile] = { id: 'abc' }
  expect(await (await fetch(bridge.url + profile)).json()).toEqual({ id: 'abc' })

  const host = `127.0.0.1:${elsewhere.port}`
  for (const path of [`http://${host}/a`, `//${host}/b`, `/@${host}/c`]) {
    const [response] = await once(get(bridge.url, { path, headers: { host } }), 'response')
    expect(response.resume().statusCode).toBe(404)
  }
  expect(sessions.others).toEqual([profile, '/a', '/b', `/@${host}/c`])
  expect(elsewhere.others).toEqual([])
})

test('a redirect is not followed, and tells the server that the service is down', async () => {
  const { ask, sessions, log } = await setUp()
  sessions.answer = (response) => response.writeHead(302, { location: '/moved' }).end()
  const { status, headers } = await ask('username=Alex&serverId=1')
  expect([status, headers.get('content-length')]).toEqual([503, '0'])
  expect(sessions.others).toEqual([])
  expect(log.lines.join()).toMatch('redirect')
})

test("an address is restored only where it is clear whose login the server's question is about", async () => {
  const { bridge, ask, sessions } = await setUp()
  const expectFrom = (address) => bridge.expect({ name: 'Alex', address, appearsAs: (it) => it === '::1' })
  const askFor = (ip) => ask(`username=Alex&serverId=1&ip=${ip}`)
  expectFrom('203.0.113.7')
  const leave = expectFrom('203.0.113.8')
  await askFor('::1')
  leave()
  await askFor('198.51.100.1')
  await askFor('0:0:0:0:0:0:0:1')
  await askFor('::1')
  expect(sessions.checks.map(({ ip }) => ip)).toEqual(['::1', '198.51.100.1', '203.0.113.7', '::1'])
})

test('the discovery document is served with one value replaced', async () => {
  const { bridge, sessions, discover } = await setUp(({ url }) => ({ discovery: `${url}/doc` }))
  const documentAt = (url) => ({
    future: [1],
    discovery: {
      player: { endpoints: { getBlocklist: { uri: 'kept' } } },
      session: {
        endpoints: { join: { uri: 'kept' }, verify: { uri: `${url}/session/minecraft/hasJoined` } },
      },
    },
  })
  expect((await discover()).status).toBe(503)
  sessions.documents['/doc'] = documentAt(sessions.url)
  expect(await (await discover()).json()).toEqual(documentAt(bridge.url))
})
