// The set-ups under "Networks" in docs/deploying.md, with the configuration that the page shows.
import { createHmac } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { connect } from 'node:net'
import { expect, onTestFinished, test } from 'vitest'
import { parse } from 'yaml'
import { HAPROXY, runHaproxy } from '../support/haproxy.js'
import { kickMessage, next, startClient } from '../support/minecraft-protocol.ts'
import { sized, varInt } from '../support/raw-peer.ts'
import { SKIN } from '../support/session-server.ts'
import { startStrict, VELOCITY } from '../support/strict-run.ts'

const host = '127.0.0.1'
const PAGE = readFileSync('docs/deploying.md', 'utf8').replaceAll('10.0.0.5', host)
const blocks = (language) =>
  [...PAGE.matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 'gs'))].map(([, it]) => it)
const [BEHIND_HAPROXY, BEHIND_VELOCITY] = blocks('yaml').map((text) => parse(text))

test.skipIf(!HAPROXY)('HAProxy brings players to two instances by name, with their addresses', async () => {
  const start = () => startStrict(BEHIND_HAPROXY)
  const [survival, creative] = await Promise.all([start(), start()])
  const { child, port } = await runHaproxy((port) => {
    const config = blocks('haproxy')[0]
      .replace('bind :25565', `bind ${host}:${port}`)
      .replace('10.0.0.11:25565', `${host}:${survival.port}`)
      .replace('10.0.0.12:25565', `${host}:${creative.port}`)
    const addresses = config.match(/\S*:\d+/g)
    expect(addresses.filter((address) => !address.startsWith(`${host}:`))).toEqual([])
    return config
  })
  onTestFinished(() => child.kill())
  const through = (fakeHost, localAddress) => ({
    fakeHost,
    connect: (client) => client.setSocket(connect({ host, port, localAddress })),
  })
  const join = (server, name, ...route) =>
    server.playAs(server.sessions.addAccount(name), '1.21.4', through(...route))

  const { client: alex } = await join(survival, 'Alex', 'survival.example.org', '127.0.0.8')
  const { client: steve } = await join(creative, 'Steve', 'Creative.Example.org', '127.0.0.9')
  await survival.shows(/Alex \(127\.0\.0\.8\) joined, inspected/)
  await creative.shows(/Steve \(127\.0\.0\.9\) joined, inspected/)

  creative.russet.type('russet restart now')
  await creative.russet.prints('Restarting the server')
  await creative.russet.prints(/Admitted .*"Steve"/)
  expect(steve.ended).toBe(false)
  alex.writeRaw(Buffer.from('7f01', 'hex'))
  await survival.shows('Alex sent 7f01')
  expect(survival.russet.output()).not.toMatch('Steve')
  // HAProxy's checks fill no log.
  for (const { russet } of [survival, creative])
    expect(russet.output()).not.toMatch(/127\.0\.0\.1 disconnected/)
})

test.each([
  ['relay mode', BEHIND_VELOCITY],
  ['the defaults', {}],
])("with %s, Velocity's forwarding passes through and the server judges it", async (_, config) => {
  const { port, russet, shows } = await startStrict({ ...config, files: VELOCITY })
  const id = '069a79f444e94726a5befca90e38aaf5'
  const skin = [sized('textures'), sized('c2tpbg=='), Buffer.of(1), sized('c2lnbmVk')]
  const player = Buffer.concat([
    varInt(1),
    sized('203.0.113.9'),
    Buffer.from(id, 'hex'),
    sized('Notch'),
    varInt(1),
    ...skin,
  ])

  /** Logs in as Velocity does: in offline mode, answering the server's request with signed data. */
  function asVelocity(secret) {
    const client = startClient(port, '1.21.4', { username: 'Notch' })
    client.removeAllListeners('login_plugin_request')
    client.on('login_plugin_request', ({ messageId }) => {
      const signature = createHmac('sha256', secret).update(player).digest()
      client.write('login_plugin_response', { messageId, data: Buffer.concat([signature, player]) })
    })
    return client
  }

  expect(await kickMessage(asVelocity('another secret'))).toBe('Unable to verify')
  await next(asVelocity('sëcret'), 'playerJoin')
  const [, seen] = await russet.prints(/Admitted (.*)\n/)
  expect(JSON.parse(seen)).toMatchObject({ name: 'Notch', id, address: '203.0.113.9', properties: SKIN })
  await shows('is relayed')
})
