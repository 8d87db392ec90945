import protocol from 'minecraft-protocol'
import { describe, expect, test, vi } from 'vitest'
import { NO_HOOKS, startIntercepting } from '../support/intercepting.ts'
import { kickMessage, startClient, startServer } from '../support/minecraft-protocol.ts'
import { startProxy } from '../support/proxy.ts'
import { beginLogin, startRawServer } from '../support/raw-peer.ts'
import { signedIn, startSessionServer } from '../support/session-server.ts'

/** Of OfflinePlayer:Steve. */
const OFFLINE_UUID = '5627dd98-e6be-3c21-b8a8-e92344183641'

async function setUp(hooks, options = {}) {
  const backend = await startRawServer()
  return { backend, ...(await startProxy(backend.port, { hooks: { ...NO_HOOKS, ...hooks }, ...options })) }
}

describe.each(['inspect', 'relay'])('in %s mode', (mode) => {
  test.each(['preLogin', 'login'])(
    '%s denies by its answer or by failing, before the server hears',
    async (name) => {
      const hook = vi.fn().mockResolvedValueOnce('Closed').mockRejectedValueOnce(new Error('oops'))
      const { port, backend, logs } = await setUp({ [name]: hook }, { mode })
      expect(await kickMessage(startClient(port, '1.21.4'))).toBe('Closed')
      expect(await kickMessage(startClient(port, '1.8.8'))).toMatch('could not be checked')
      expect(logs).toContain('error: Steve (127.0.0.1) was denied, since a check failed: oops')
      expect(backend.peers).toEqual([])
    },
  )

  test('login is told who is knocking', async () => {
    const login = vi.fn()
    const { port, backend } = await setUp({ login }, { mode })
    await beginLogin(port, backend, 763, { host: 'play.example.' })
    const uuid = mode === 'inspect' ? OFFLINE_UUID : undefined
    const visitor = { address: '127.0.0.1', protocol: 763, host: 'play.example' }
    expect(login.mock.calls).toEqual([
      [{ ...visitor, name: 'Steve', isAuthenticated: false, isCheckedByServer: false, uuid }],
    ])
  })
})

test("a name that comes with Floodgate's data is not one that an online-mode server checks", async () => {
  const login = vi.fn()
  const { port, backend } = await setUp({ login }, { backend: { onlineMode: true } })
  for (const host of ['localhost', 'localhost\0FML3\0', 'localhost\0^Floodgate^>data'])
    await beginLogin(port, backend, 763, { host })
  expect(login.mock.calls.map(([it]) => it.isCheckedByServer)).toEqual([true, true, false])
})

test('login hears only of those who have authenticated, where Russet authenticates', async () => {
  const sessions = await startSessionServer()
  const login = vi.fn(async () => 'Closed')
  const { port } = await setUp({ login }, { onlineMode: true, sessionServer: sessions.url })
  const account = sessions.addAccount('Steve')
  await kickMessage(startClient(port, '1.20.1'))
  expect(await kickMessage(startClient(port, '1.20.1', signedIn(sessions, account)))).toBe('Closed')
  expect(login.mock.calls).toMatchObject([[{ name: 'Steve', isAuthenticated: true }]])
})

test.each([
  ['1.8.8', '069a79f4-44e9-4726-a5be-fca90e38aaf5'],
  ['1.21.4', 'abababab-abab-abab-abab-abababababab'],
])('a %s player has the UUID that the server gave', async (version, uuid) => {
  const { player } = await (await startIntercepting(version)).join()
  expect(player).toMatchObject({ name: 'Steve', uuid, address: '127.0.0.1', state: 'play', isOnline: true })
})

test('an edit of the status is for one visitor, and one that fails leaves it as it was', async () => {
  const backend = await startServer('1.20.1', undefined, { motd: 'Plain' })
  const status = vi
    .fn()
    .mockImplementationOnce(async (_, read) => ({ ...read(), description: { text: 'Edited', color: 'red' } }))
    .mockRejectedValueOnce(new Error('oops'))
  const { port } = await startProxy(backend.port, {
    hooks: { ...NO_HOOKS, status },
    status: { cache: 60_000 },
  })
  const ping = () => protocol.ping({ host: '127.0.0.1', port, version: '1.20.1' })
  expect(await ping()).toMatchObject({ description: { text: 'Edited', color: 'red' }, players: { max: 20 } })
  expect((await ping()).description).toEqual({ text: 'Plain' })
  expect((await ping()).description).toEqual({ text: 'Plain' })
})

test('a kick holds even if its reason cannot be sent', async () => {
  const { client, player } = await (await startIntercepting('1.21.4')).join()
  expect(() => player.kick(undefined)).toThrow()
  expect(player.isOnline).toBe(false)
  await client.peer.closed
})
