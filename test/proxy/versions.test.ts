import { randomBytes } from 'node:crypto'
import { describe, expect, test } from 'vitest'
import { join, kickMessage, next, startServer } from '../support/minecraft-protocol.ts'
import { startProxy } from '../support/proxy.ts'
import { signedIn, startSessionServer } from '../support/session-server.ts'

/** One release for each layout of the login, the configuration state and the Disconnect packet. */
const LAYOUTS = '1.7.10 1.8.8 1.12.2 1.16.5 1.19 1.19.2 1.19.3 1.20.1 1.20.2 1.20.4 1.20.6 1.21.4 26.1'.split(
  ' ',
)
const OFFLINE_STEVE = '5627dd98-e6be-3c21-b8a8-e92344183641'

/** Sends a packet under the compression threshold and one over it, each way. */
async function expectTraffic({ client, remote }) {
  for (const [from, to] of [
    [client, remote],
    [remote, client],
  ]) {
    for (const data of [randomBytes(8), randomBytes(20_000)]) {
      const arrived = next(to, 'custom_payload')
      from.write('custom_payload', { channel: 'russet:test', data })
      expect((await arrived).data.equals(data)).toBe(true)
    }
  }
}

describe.each(LAYOUTS)('%s', (version) => {
  test('an offline player is inspected, plays, and is told when the proxy closes', async () => {
    const backend = await startServer(version)
    const { proxy, port } = await startProxy(backend.port)
    const ends = await join(port, backend)

    expect(proxy.players).toEqual([{ name: 'Steve', inspected: true }])
    expect(ends.client.uuid).toBe(OFFLINE_STEVE)
    await expectTraffic(ends)

    const told = kickMessage(ends.client)
    const left = next(ends.remote, 'end')
    await proxy.close('Closing "now" — später')
    expect(await told).toBe('Closing "now" — später')
    await left
    expect(proxy.players).toEqual([])
  })

  test('Russet authenticates and encrypts in front of an offline server', async () => {
    const sessions = await startSessionServer()
    const backend = await startServer(version)
    const { port } = await startProxy(backend.port, {
      mode: 'inspect',
      onlineMode: true,
      sessionServer: sessions.url,
    })
    const account = sessions.addAccount('Steve')
    const ends = await join(port, backend, signedIn(sessions, account))

    expect(ends.client.cipher).toBeTruthy()
    expect(sessions.checks).toEqual([{ username: 'Steve', serverId: account.joined }])
    expect([ends.client.uuid, ends.remote.uuid]).toEqual([OFFLINE_STEVE, OFFLINE_STEVE])
    await expectTraffic(ends)
  })
})

test.each([
  ['1.8.8', 'auto', true],
  ['1.21.4', 'auto', true],
  ['1.21.4', 'relay', undefined],
  // Russet learns of online mode from the encryption request.
  ['1.21.4', 'auto', undefined],
  ['1.8.8', 'auto', false],
])(
  '%s, mode %s, server online mode given as %s: the server authenticates',
  async (version, mode, onlineMode) => {
    const sessions = await startSessionServer()
    const backend = await startServer(version, sessions)
    const { proxy, port } = await startProxy(backend.port, { mode, backend: { onlineMode } })
    const account = sessions.addAccount('Alex')
    const ends = await join(port, backend, signedIn(sessions, account))

    expect(ends.remote.uuid).toBe(account.uuid)
    expect(proxy.players).toEqual([{ name: 'Alex', inspected: false }])
    await expectTraffic(ends)
  },
)

test.each(['1.20.2', '1.21.4', '26.1'])('%s returns from play to configuration and back', async (version) => {
  const backend = await startServer(version)
  const { proxy, port } = await startProxy(backend.port)
  const ends = await join(port, backend)
  const { client, remote } = ends
  async function reconfigure() {
    remote.write('start_configuration', {})
    remote.prependOnceListener('configuration_acknowledged', () => {
      remote.state = 'configuration'
    })
    await next(remote, 'settings')
  }

  await reconfigure()
  await expectTraffic(ends)
  remote.write('finish_configuration', {})
  await next(remote, 'finish_configuration')
  remote.state = 'play'
  await expectTraffic(ends)

  await reconfigure()
  const told = kickMessage(client)
  await proxy.close('Closed during configuration')
  expect(await told).toBe('Closed during configuration')
})
