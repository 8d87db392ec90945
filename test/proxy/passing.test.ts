// Exchanges in which Russet has no part, between another implementation's client and server.
import { once } from 'node:events'
import { describe, expect, test } from 'vitest'
import { join, next, startClient, startServer } from '../support/minecraft-protocol.ts'
import { startProxy } from '../support/proxy.ts'
import { beginLogin, handshake, startRawServer } from '../support/raw-peer.ts'

const key = 'russet:test'
const value = Buffer.from('potato'.repeat(100))

describe.each(['1.20.6', '26.1'])('%s, inspected', (version) => {
  async function setUp() {
    const backend = await startServer(version)
    return { backend, ...(await startProxy(backend.port, { mode: 'inspect' })) }
  }

  async function passes(from, to, name, fields) {
    const arrived = next(to, name)
    from.write(name, fields)
    expect(await arrived).toEqual(fields)
  }

  test('login plugin messages and cookies pass during login', async () => {
    const { backend, port } = await setUp()
    const connected = once(backend.server, 'connection').then(([remote]) => {
      // Without its own answer to Login Start, the server stays in that state.
      remote.removeAllListeners('login_start')
      return next(remote, 'login_start').then(() => remote)
    })
    const client = startClient(port, version)
    client.removeAllListeners('login_plugin_request')
    const remote = await connected
    await passes(remote, client, 'login_plugin_request', { messageId: -7, channel: key, data: value })
    await passes(client, remote, 'login_plugin_response', { messageId: -7, data: value })
    await passes(remote, client, 'cookie_request', { cookie: key })
    await passes(client, remote, 'cookie_response', { key, value })
  })

  test('known packs, cookies and transfers pass during configuration', async () => {
    const { backend, port } = await setUp()
    const connected = once(backend.server, 'connection').then(async ([remote]) => {
      await next(remote, 'login_start')
      remote.removeAllListeners('login_acknowledged')
      await next(remote, 'login_acknowledged')
      return Object.assign(remote, { state: 'configuration' })
    })
    const client = startClient(port, version)
    const remote = await connected
    const packs = [{ namespace: 'minecraft', id: 'core', version }]
    await passes(client, remote, 'select_known_packs', { packs })
    await passes(remote, client, 'select_known_packs', { packs })
    await passes(remote, client, 'store_cookie', { key, value })
    await passes(client, remote, 'cookie_response', { key, value })
    await passes(remote, client, 'transfer', { host: 'example.org', port: 25566 })
  })

  test('bundles, cookies and transfers pass in play', async () => {
    const { backend, port } = await setUp()
    const { client, remote } = await join(port, backend)
    const names = []
    client.on('packet', (_, { name }) => names.push(name))
    const ended = next(client, 'transfer')
    remote.writeBundle([
      ['store_cookie', { key, value }],
      ['cookie_request', { cookie: key }],
    ])
    remote.write('transfer', { host: 'example.org', port: 25566 })
    expect(await ended).toEqual({ host: 'example.org', port: 25566 })
    expect(names.join(' ')).toMatch('bundle_delimiter store_cookie cookie_request bundle_delimiter transfer')
    await passes(client, remote, 'cookie_response', { key, value })
  })
})

test.each(['inspect', 'relay'])('in %s mode it is for the server to accept a transfer', async (mode) => {
  const backend = await startRawServer()
  const { received } = await beginLogin((await startProxy(backend.port, { mode })).port, backend, 766, {
    intent: 3,
  })
  expect(received[0]).toEqual(handshake(766, { intent: 3 }))
})
